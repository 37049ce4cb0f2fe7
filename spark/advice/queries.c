/* The advice to cache a DataFrame that several queries compute. The subtree whose least saving is
 * the largest is taken first, and those inside or around it are then priced on the stages that it
 * leaves. */
#include "base/heap.h"
#include "spark/advice/kinds.h"
#include "spark/advice/repeated_subtrees.h"

static const struct kd_margin STAGE_MARGIN = {0.85, 1};
static const struct kd_margin PART_OF_STAGE_MARGIN = {0.75, 1.2};
static const struct kd_margin CACHE_MARGIN = {0.3, 1.5};
static const double BYTES_PER_VALUE = 8;
static const double MIN_SHARE = 0.01; /* of the run, since a cache takes memory */

enum {
    MAX_LEAVES_NAMED = 3
};

/* The advice for the subtrees of one description, as a loop makes them. */
struct cache_advice {
    struct kd_advice advice;
    struct kd_saving *by_task;
};

struct cache_search {
    const struct kd_application *app;
    struct kd_sql_work work;
    double free_bytes;
    bool *is_removed; /* by stage: an earlier subtree's cache replaces it, or its repeated part */
    bool has_cache;   /* so the code that builds one has been loaded and compiled */
    KD_VECTOR(struct cache_advice) caches;
};

/* ---- The saving of one cache ---- */

/* What a cache does to a stage's tasks. `seconds` is negative for a cost. */
struct stage_change {
    uint32_t stage;
    double seconds;
    struct kd_margin margin;
};

typedef KD_VECTOR(struct stage_change) stage_changes;

/* Returns the run that fills the cache: the one that already does, or else the first. */
static const struct kd_subtree_run *kept_run(const struct cache_search *self,
                                             const struct kd_repeated_subtree *subtree)
{
    const struct kd_subtree_run *kept = NULL;
    for (size_t i = 0; i < subtree->runs.count; i++) {
        const struct kd_subtree_run *run = &subtree->runs.items[i];
        if (!self->is_removed[run->last_stage] &&
            (!kept || (run->fills_cache && !kept->fills_cache)))
            kept = run;
    }
    return kept;
}

static void remove_run(const struct cache_search *self, const struct kd_subtree_run *run,
                       double read_seconds, stage_changes *changes)
{
    const struct kd_sql_work *work = &self->work;
    struct kd_map seen = {0};
    kd_map_add(&seen, run->last_stage);
    for (uint32_t i = run->root; i != KD_NONE; i = kd_next_in_subtree(work->plans, run->root, i)) {
        uint32_t stage = work->nodes[i].stage;
        if (work->nodes[i].is_first && !self->is_removed[stage] && kd_map_put(&seen, stage, 0))
            KD_PUSH(*changes, (struct stage_change){stage, kd_stage_run_seconds(self->app, stage),
                                                    STAGE_MARGIN});
    }
    kd_map_free(&seen);
    KD_PUSH(*changes,
            (struct stage_change){run->last_stage, run->last_stage_seconds, PART_OF_STAGE_MARGIN});
    /* The stage still has to warm up, in whatever time is left to it. */
    double left = kd_stage_run_seconds(self->app, run->last_stage) - run->last_stage_seconds;
    double warm_up = KD_MAX(kd_sql_work_warm_up_seconds(work, run->last_stage) - left, 0);
    KD_PUSH(*changes,
            (struct stage_change){run->last_stage, -read_seconds - warm_up, CACHE_MARGIN});
}

/* A DataFrame's cache puts on disk what does not fit in memory. */
static double spilled_bytes(const struct cache_search *self,
                            const struct kd_repeated_subtree *subtree)
{
    double values = self->work.nodes[subtree->runs.items[0].root].rows * subtree->columns;
    return KD_MAX(values * BYTES_PER_VALUE - self->free_bytes, 0);
}

/* Returns the least that the changes save on the clock. It is 0 if fewer than two runs are left. */
static double list_changes(const struct cache_search *self,
                           const struct kd_repeated_subtree *subtree, stage_changes *changes)
{
    const struct kd_sql_work *work = &self->work;
    const struct kd_subtree_run *kept = kept_run(self, subtree);
    changes->count = 0;
    if (!kept)
        return 0;
    double rows = work->nodes[kept->root].rows;
    double slowness = kd_sql_work_slowness(work, KD_LAST(subtree->runs).last_stage);
    double disk_seconds =
        spilled_bytes(self, subtree) * self->app->profile.costs.disk.read_seconds_per_byte;
    double read_seconds = slowness * kd_cache_read_weight(rows, subtree->columns) + disk_seconds;
    for (size_t i = 0; i < subtree->runs.count; i++) {
        const struct kd_subtree_run *run = &subtree->runs.items[i];
        if (run != kept && !self->is_removed[run->last_stage])
            remove_run(self, run, read_seconds, changes);
    }
    if (changes->count > 0 && !kept->fills_cache) {
        double seconds =
            slowness * kd_cache_build_weight(rows, subtree->columns) + disk_seconds + read_seconds +
            (self->has_cache ? 1 : 3) * kd_sql_work_warm_up_seconds(work, kept->last_stage);
        KD_PUSH(*changes, (struct stage_change){kept->last_stage, -seconds, CACHE_MARGIN});
    }
    struct kd_saving total = {0};
    for (size_t i = 0; i < changes->count; i++) {
        const struct stage_change *change = &changes->items[i];
        uint32_t slots = self->app->timeline.stages[change->stage].slots;
        kd_saving_add(&total, change->seconds / KD_MAX(slots, 1), change->margin);
    }
    return total.low;
}

/* ---- The advice ---- */

static const char *label_of(const struct kd_sql_plans *plans, uint32_t node)
{
    return kd_names_get(&plans->labels, plans->nodes.items[node].label);
}

static char *describe_subtree(const struct kd_sql_plans *plans,
                              const struct kd_repeated_subtree *subtree)
{
    uint32_t root = subtree->runs.items[0].root;
    kd_bytes text = {0};
    kd_bytes_print(&text, "the DataFrame from ");
    if (subtree->project != KD_NONE)
        kd_bytes_print(&text, "%s of ", label_of(plans, subtree->project));
    kd_bytes_print(&text, "%s", label_of(plans, root));
    size_t leaves = 0;
    for (uint32_t i = root; (i = kd_next_in_subtree(plans, root, i)) != KD_NONE;) {
        const struct kd_plan_node *node = &plans->nodes.items[i];
        if ((node->first == i || node->kind == KD_SQL_CACHE_SCAN) && leaves++ < MAX_LEAVES_NAMED)
            kd_bytes_print(&text, leaves == 1 ? ", over %s" : " and %s", label_of(plans, i));
    }
    if (leaves > MAX_LEAVES_NAMED)
        kd_bytes_print(&text, " and %zu more", leaves - MAX_LEAVES_NAMED);
    return text.items;
}

/* Returns the DataFrame whose cache was first filled in the stage, or else the stage's last RDD. */
static uint32_t dataset_of(const struct kd_application *app, const struct kd_subtree_run *run)
{
    for (uint32_t i = 0; run->fills_cache && i < app->datasets.count; i++)
        if (app->datasets.items[i].rdd->is_cached_dataframe &&
            app->datasets.items[i].first_stage == run->last_stage)
            return i;
    return app->stages.items[run->last_stage].dataset;
}

/* A cache that ran first and was still there would have served the later runs, had they been of the
 * very DataFrame that it holds. */
static enum kd_advice_kind kind_for(const struct cache_search *self,
                                    const struct kd_repeated_subtree *subtree)
{
    const struct kd_subtree_run *kept = kept_run(self, subtree);
    if (!kept->fills_cache)
        return KD_ADVICE_PERSIST;
    if (kept != subtree->runs.items)
        return KD_ADVICE_PERSIST_EARLIER;
    uint32_t cache = dataset_of(self->app, kept);
    bool was_unpersisted = cache != KD_NONE && self->app->datasets.items[cache].persistence.end <=
                                                   KD_LAST(subtree->runs).last_stage;
    return was_unpersisted ? KD_ADVICE_UNPERSIST_LATER : KD_ADVICE_PERSIST;
}

/* Returns NULL if there is no room for another. */
static struct cache_advice *advice_for(struct cache_search *self,
                                       const struct kd_repeated_subtree *subtree)
{
    struct kd_advice advice = {kind_for(self, subtree),
                               .subject = describe_subtree(self->work.plans, subtree)};
    size_t i = 0;
    while (i < self->caches.count &&
           (self->caches.items[i].advice.kind != advice.kind ||
            strcmp(self->caches.items[i].advice.subject, advice.subject) != 0))
        i++;
    if (i == self->caches.count && i < KD_MAX_ADVICE_PER_KIND)
        KD_PUSH(self->caches, (struct cache_advice){advice, kd_task_savings_new(self->app)});
    else
        free(advice.subject);
    return i < self->caches.count ? &self->caches.items[i] : NULL;
}

static void add_subtree(struct cache_search *self, struct cache_advice *cache,
                        const struct kd_repeated_subtree *subtree, const stage_changes *changes)
{
    for (size_t i = 0; i < subtree->runs.count; i++) {
        const struct kd_subtree_run *run = &subtree->runs.items[i];
        if (self->is_removed[run->last_stage])
            continue;
        kd_advice_add_action(&cache->advice, self->app->stages.items[run->last_stage].action);
        uint32_t dataset = dataset_of(self->app, run);
        if (dataset != KD_NONE)
            KD_PUSH(cache->advice.datasets, dataset);
    }
    self->has_cache = true;
    cache->advice.may_not_fit |= spilled_bytes(self, subtree) > 0;
    for (size_t i = 0; i < changes->count; i++) {
        const struct stage_change *change = &changes->items[i];
        kd_task_savings_add_stage(cache->by_task, self->app, change->stage, change->seconds,
                                  change->margin);
        self->is_removed[change->stage] |= change->seconds > 0;
    }
}

static void choose_subtrees(struct cache_search *self, struct kd_advice_list *list)
{
    kd_repeated_subtrees subtrees = kd_find_repeated_subtrees(&self->work);
    stage_changes changes = {0};
    kd_heap ranking = {0};
    for (uint32_t i = 0; i < subtrees.count; i++)
        kd_heap_push(&ranking, -list_changes(self, &subtrees.items[i], &changes), i);
    while (ranking.count > 0) {
        const struct kd_repeated_subtree *subtree = &subtrees.items[kd_heap_pop(&ranking).index];
        if (list_changes(self, subtree, &changes) <= 0)
            continue;
        struct cache_advice *cache = advice_for(self, subtree);
        list->untried += cache == NULL;
        if (cache)
            add_subtree(self, cache, subtree, &changes);
    }
    free(ranking.items);
    free(changes.items);
    kd_repeated_subtrees_free(&subtrees);
}

/* A cache of a DataFrame is slow to build, so it is advised only if even its least saving is one.
 */
void kd_advise_on_queries(struct kd_advice_list *list, const struct kd_baseline *baseline)
{
    const struct kd_application *app = baseline->application;
    struct cache_search search = {app, kd_sql_work_new(app), kd_baseline_free_bytes(baseline),
                                  kd_alloc_zeroed(app->stages.count, sizeof(bool))};
    for (size_t i = 0; i < app->datasets.count; i++)
        search.has_cache |= app->datasets.items[i].rdd->is_cached_dataframe;
    choose_subtrees(&search, list);
    for (size_t i = 0; i < search.caches.count; i++) {
        struct cache_advice *cache = &search.caches.items[i];
        struct kd_saving saving = cache->advice.saving = kd_task_savings_total(cache->by_task, app);
        if (saving.low > 0 && saving.seconds >= MIN_SHARE * baseline->outcome.seconds)
            KD_PUSH(list->all, cache->advice);
        else
            kd_advice_free(&cache->advice);
        free(cache->by_task);
    }
    free(search.caches.items);
    free(search.is_removed);
    kd_sql_work_free(&search.work);
}
