/* The advice that changes when RDDs are persisted and unpersisted. The datasets of one line change
 * together, because one edit to a loop changes them all. */
#include <math.h>

#include "spark/advice/cache_price.h"
#include "spark/advice/fused_steps.h"
#include "spark/advice/kinds.h"
#include "spark/advice/usage.h"

/* The first candidate of each kind is always priced, and the others within this limit. */
enum {
    MAX_MODELLED_STEPS = 40 * 1000 * 1000 /* a few seconds */
};

/* The split of a task's time between an RDD and what follows it is partly a guess. */
static const struct kd_margin REPEAT_MARGIN = {0.6, 1.5};

/* Any change reorders a replay's evictions, which alone can cost this share of the run. */
static const double MODEL_NOISE = 0.01;

struct candidate_change {
    struct kd_advice advice;
    double priority; /* orders the candidates of one kind */
};

struct change_search {
    const struct kd_baseline *baseline;
    const struct kd_application *app;
    struct kd_usage *usages;
    struct kd_map reused_origins;
    uint32_t last_caching_action; /* the last to store a block */
    KD_VECTOR(struct candidate_change) candidates;
    struct kd_map candidate_of_hash;
    uint64_t modelled_steps;
};

static bool stops_repeats(enum kd_advice_kind kind)
{
    return kind <= KD_ADVICE_UNPERSIST_LATER;
}

/* ---- Candidates ---- */

static uint64_t origin_of(const struct change_search *self, uint32_t dataset)
{
    return self->app->is_spark ? self->app->datasets.items[dataset].origin_hash : dataset;
}

static void add_candidate(struct change_search *self, enum kd_advice_kind kind, uint32_t dataset)
{
    const struct kd_usage *usage = &self->usages[dataset];
    uint32_t index =
        kd_map_add(&self->candidate_of_hash, origin_of(self, dataset) * KD_ADVICE_KINDS + kind);
    if (index == self->candidates.count)
        KD_PUSH(self->candidates, (struct candidate_change){{kind}});
    struct candidate_change *candidate = &self->candidates.items[index];
    double bytes = kd_application_dataset_bytes(self->app, dataset);
    if (candidate->advice.datasets.count == 0 && kind == KD_ADVICE_UNPERSIST)
        KD_PUSH(candidate->advice.actions, usage->last_action);
    for (size_t i = 0; stops_repeats(kind) && i < usage->actions.count; i++)
        kd_advice_add_action(&candidate->advice, usage->actions.items[i]);
    KD_PUSH(candidate->advice.datasets, dataset);
    candidate->advice.bytes += (uint64_t)bytes;
    candidate->priority += stops_repeats(kind) ? usage->repeats * usage->lineage_seconds : bytes;
}

static enum kd_advice_kind kind_of_repeat(const struct change_search *self, uint32_t dataset)
{
    const struct kd_persistence *persistence = &self->baseline->persistence[dataset];
    if (persistence->level != KD_NOT_PERSISTED)
        return persistence->unpersisted_span.first == 0 && persistence->unpersisted_span.end > 0
                   ? KD_ADVICE_PERSIST_EARLIER
                   : KD_ADVICE_UNPERSIST_LATER;
    return self->app->is_spark && self->app->datasets.items[dataset].rdd->was_unpersisted_unused
               ? KD_ADVICE_UNPERSIST_LATER
               : KD_ADVICE_PERSIST;
}

static bool is_reused(const struct kd_usage *usage)
{
    return usage->uses > usage->blocks;
}

static void consider_dataset(struct change_search *self, uint32_t index)
{
    const struct kd_application *app = self->app;
    const struct kd_persistence *persistence = &self->baseline->persistence[index];
    const struct kd_usage *usage = &self->usages[index];
    if (usage->repeats >= 0.5) {
        /* What queries repeat is found from their plans, since users cannot persist their RDDs. */
        if (!app->is_spark || !app->actions.items[usage->last_action].is_query)
            add_candidate(self, kind_of_repeat(self, index), index);
    } else if (persistence->level == KD_NOT_PERSISTED || !kd_is_whole_run(self->baseline) ||
               (app->is_spark && app->datasets.items[index].rdd->is_local_checkpoint)) {
        return;
    } else if (kd_map_get(&self->reused_origins, origin_of(self, index)) == KD_NONE) {
        add_candidate(self, KD_ADVICE_DO_NOT_PERSIST, index);
    } else if (usage->last_action < self->last_caching_action &&
               kd_baseline_end_after(self->baseline, usage->last_action) < persistence->end) {
        add_candidate(self, KD_ADVICE_UNPERSIST, index);
    }
}

/* A line whose datasets are sometimes reused must go on persisting them all. An unpersist is of no
 * use unless a later action stores blocks. */
static void find_candidates(struct change_search *self)
{
    size_t count = self->app->profile.dag.datasets.count;
    for (uint32_t i = 0; i < count; i++) {
        const struct kd_usage *usage = &self->usages[i];
        if (self->baseline->persistence[i].level == KD_NOT_PERSISTED || usage->blocks == 0)
            continue;
        if (is_reused(usage))
            kd_map_add(&self->reused_origins, origin_of(self, i));
        self->last_caching_action = KD_MAX(self->last_caching_action, KD_LAST(usage->actions));
    }
    for (uint32_t i = 0; i < count; i++)
        if (self->usages[i].blocks > 0)
            consider_dataset(self, i);
}

static int compare_candidates(const void *left, const void *right)
{
    const struct candidate_change *a = left;
    const struct candidate_change *b = right;
    if (a->advice.kind != b->advice.kind)
        return a->advice.kind < b->advice.kind ? -1 : 1;
    if (a->priority != b->priority)
        return a->priority > b->priority ? -1 : 1;
    return a->advice.datasets.items[0] < b->advice.datasets.items[0] ? -1 : 1;
}

/* ---- Savings ---- */

/* A cached DataFrame stays in the model, since the stage that fills it would not run without it. */
static struct kd_persistence *apply(const struct change_search *self,
                                    const struct kd_advice *advice)
{
    struct kd_persistence *all =
        kd_copy(self->baseline->persistence, self->app->profile.dag.datasets.count, sizeof *all);
    for (size_t i = 0; i < advice->datasets.count; i++) {
        uint32_t dataset = advice->datasets.items[i];
        struct kd_persistence *changed = &all[dataset];
        if (stops_repeats(advice->kind))
            *changed =
                (struct kd_persistence){KD_MAX(changed->level, KD_MEMORY_ONLY), .end = KD_NONE};
        else if (advice->kind == KD_ADVICE_UNPERSIST)
            changed->end = kd_baseline_end_after(self->baseline, self->usages[dataset].last_action);
        else if (self->app->is_spark && self->app->datasets.items[dataset].rdd->is_cached_dataframe)
            changed->takes_no_room = true;
        else
            changed->level = KD_NOT_PERSISTED;
    }
    return all;
}

static bool predict(struct change_search *self, struct kd_change change, double *seconds)
{
    struct kd_outcome outcome = {0};
    bool ok = kd_baseline_predict(self->baseline, change, &outcome);
    self->modelled_steps += outcome.steps;
    *seconds = outcome.seconds;
    return ok;
}

static bool predicts_eviction(const struct kd_baseline *baseline)
{
    return baseline->is_reproduced && !baseline->application->log.settings.has_plugin;
}

static bool price_in_profile(struct change_search *self, struct kd_advice *advice,
                             const struct kd_persistence *persistence)
{
    double seconds;
    bool ok =
        predict(self, (struct kd_change){self->baseline->memory_bytes, .persistence = persistence},
                &seconds);
    kd_saving_add(&advice->saving, self->baseline->outcome.seconds - seconds, KD_EXACT);
    return ok;
}

/* Guesses that the datasets are as large as what the stages that first computed them read. */
static double guess_bytes(const struct kd_application *app, const kd_indices *datasets)
{
    double bytes = 0;
    for (size_t n = 0; n < datasets->count; n++) {
        struct kd_span tasks =
            app->timeline.stages[app->datasets.items[datasets->items[n]].first_stage].tasks;
        for (uint32_t i = tasks.first; i < tasks.end; i++) {
            const struct kd_log_task *task = &app->log.tasks.items[app->timeline.by_stage[i]];
            bytes += task->input_bytes + task->shuffle_read_bytes;
        }
    }
    return bytes;
}

/* Only the part of an RDD that fits is sure to save anything. The guess may be far too high. */
static void allow_for_size(const struct change_search *self, struct kd_advice *advice)
{
    double room = kd_baseline_free_bytes(self->baseline);
    double bytes =
        advice->bytes > 0 ? (double)advice->bytes : guess_bytes(self->app, &advice->datasets);
    advice->may_not_fit = bytes > room;
    if (advice->may_not_fit) {
        advice->saving.seconds *= room / bytes;
        advice->saving.low = fmin(advice->saving.seconds, 0);
    }
}

/* An RDD that was persisted for a time has a size, so the model can tell what it would evict. */
static bool price_repeats(struct change_search *self, struct kd_advice *advice,
                          const struct kd_persistence *persistence)
{
    bool is_modelled = advice->bytes > 0 && predicts_eviction(self->baseline);
    uint64_t memory = is_modelled ? self->baseline->memory_bytes : KD_UNLIMITED;
    size_t tasks = self->app->log.tasks.count;
    double *before = kd_alloc(2 * tasks, sizeof *before);
    double *after = before + tasks;
    double seconds;
    bool ok = predict(self, (struct kd_change){memory, .task_changes = before}, &seconds) &&
              predict(self, (struct kd_change){memory, false, persistence, .task_changes = after},
                      &seconds);
    struct kd_saving *by_task = kd_task_savings_new(self->app);
    for (size_t i = 0; ok && i < tasks; i++)
        kd_saving_add(&by_task[i], before[i] - after[i], REPEAT_MARGIN);
    advice->saving = kd_task_savings_total(by_task, self->app);
    if (!is_modelled)
        allow_for_size(self, advice);
    free(by_task);
    free(before);
    return ok;
}

/* Dropping a block can do harm even if it is never hit, because it may shorten a recomputation.
 * Only a model that reproduces the run can rule that out. */
static bool price_freed_memory(struct change_search *self, struct kd_advice *advice,
                               const struct kd_persistence *persistence)
{
    const struct kd_baseline *baseline = self->baseline;
    double seconds = baseline->modelled.seconds;
    double loss = seconds - baseline->unlimited.seconds;
    if (predicts_eviction(baseline)) {
        if (!predict(self, (struct kd_change){baseline->memory_bytes, .persistence = persistence},
                     &seconds))
            return false;
    } else if (baseline->outcome.counts.misses > 0) {
        return false;
    }
    double gain = baseline->modelled.seconds - seconds;
    advice->saving = kd_baseline_share_of_loss(baseline, loss > 0 ? fmax(gain, 0) / loss : 0);
    if (advice->kind == KD_ADVICE_DO_NOT_PERSIST) {
        struct kd_saving price = kd_price_of_caching(self->app, &advice->datasets);
        advice->saving.seconds += price.seconds;
        advice->saving.low += price.low;
        advice->saving.high = fmin(advice->saving.high + price.high, baseline->outcome.seconds);
    }
    return gain >= -MODEL_NOISE * baseline->outcome.seconds;
}

/* Sets the advice's saving, and returns whether the advice should be given. */
static bool price(struct change_search *self, struct kd_advice *advice)
{
    struct kd_persistence *persistence = apply(self, advice);
    bool ok = !self->app->is_spark          ? price_in_profile(self, advice, persistence)
              : stops_repeats(advice->kind) ? price_repeats(self, advice, persistence)
                                            : price_freed_memory(self, advice, persistence);
    free(persistence);
    /* Persisting takes memory, so it must save at least 0.1% of the run. */
    double least =
        stops_repeats(advice->kind) ? fmax(self->baseline->outcome.seconds / 1000, 1e-9) : 0;
    return ok && (advice->may_not_fit ? advice->saving.high : advice->saving.seconds) >= least;
}

static bool is_in_library(const struct change_search *self, const struct kd_advice *advice)
{
    return self->app->is_spark &&
           self->app->datasets.items[advice->datasets.items[0]].is_in_library;
}

/* A cache that is unpersisted too early looks unused, but it should be kept and not removed. */
static bool is_contradicted(const struct kd_advice_list *list, const struct kd_advice *advice)
{
    for (size_t i = 0; !stops_repeats(advice->kind) && i < list->all.count; i++) {
        const struct kd_advice *other = &list->all.items[i];
        for (size_t n = 0; stops_repeats(other->kind) && n < other->datasets.count; n++)
            if (other->datasets.items[n] == advice->datasets.items[0])
                return true;
    }
    return false;
}

void kd_advise_on_persistence(struct kd_advice_list *list, const struct kd_baseline *baseline)
{
    struct change_search search = {baseline, baseline->application, kd_usage_measure(baseline)};
    find_candidates(&search);
    struct candidate_change *candidates = search.candidates.items;
    if (search.candidates.count > 0)
        qsort(candidates, search.candidates.count, sizeof *candidates, compare_candidates);
    size_t seen[KD_ADVICE_KINDS] = {0};
    for (size_t i = 0; i < search.candidates.count; i++) {
        struct kd_advice *advice = &candidates[i].advice;
        bool is_users = !is_in_library(&search, advice);
        size_t rank = is_users ? seen[advice->kind]++ : SIZE_MAX;
        bool is_tried = rank == 0 || (rank < KD_MAX_ADVICE_PER_KIND &&
                                      search.modelled_steps < MAX_MODELLED_STEPS);
        list->in_library += !is_users;
        list->untried += is_users && !is_tried;
        if (!is_tried || is_contradicted(list, advice) || !price(&search, advice)) {
            kd_advice_free(advice);
            continue;
        }
        if (search.app->is_spark && advice->kind == KD_ADVICE_PERSIST)
            kd_redirect_to_fused_steps(advice, search.app);
        KD_PUSH(list->all, *advice);
    }
    kd_usage_free(search.usages, search.app->profile.dag.datasets.count);
    free(candidates);
    kd_map_free(&search.candidate_of_hash);
    kd_map_free(&search.reused_origins);
}
