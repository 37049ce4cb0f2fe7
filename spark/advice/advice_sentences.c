#include "base/utf8.h"
#include "spark/advice/sentences.h"

enum {
    MAX_ACTIONS_NAMED = 4
};

/* Names the first of `count` datasets with its origin, and ends the sentence. */
static void name_datasets(kd_bytes *text, const struct kd_application *app, uint32_t first,
                          size_t count)
{
    const struct kd_spark_dataset *dataset = app->is_spark ? &app->datasets.items[first] : NULL;
    char *name = kd_printable(app->profile.dag.datasets.items[first].name);
    const char *origin = kd_application_call_site(app, first);
    if (dataset && dataset->rdd->is_cached_dataframe)
        kd_bytes_print(text, "the DataFrame %s", dataset->rdd->name);
    else
        kd_bytes_print(text, "%s", name);
    if (*origin)
        kd_bytes_print(text, " (%s%s)",
                       dataset && dataset->is_in_library ? "inside a library, " : "", origin);
    kd_bytes_print(text, count > 1 ? " and %zu more like it." : ".", count - 1);
    free(name);
}

/* A loop's actions share their line, which is named once. */
static void name_actions(kd_bytes *text, const struct kd_application *app,
                         const kd_indices *actions)
{
    struct kd_names names = {0};
    for (size_t i = 0; i < actions->count; i++) {
        const char *name = app->actions.items[actions->items[i]].name;
        kd_names_add(&names, name, strlen(name));
    }
    size_t count = names.offsets.count;
    for (uint32_t i = 0; i < KD_MIN(count, MAX_ACTIONS_NAMED); i++)
        kd_bytes_print(text, "%s%s",
                       i == 0          ? ""
                       : i + 1 < count ? ", "
                                       : " and ",
                       kd_names_get(&names, i));
    kd_bytes_print(text, count > MAX_ACTIONS_NAMED ? " and %zu more." : ".",
                   count - MAX_ACTIONS_NAMED);
    kd_names_free(&names);
}

/* ---- Memory and executors ---- */

static void describe_recomputation(kd_bytes *text, const struct kd_baseline *baseline,
                                   uint32_t dataset)
{
    const struct kd_counts *counts = &baseline->outcome.counts;
    uint64_t lost = baseline->is_recorded ? baseline->application->recorded.lost_blocks
                                          : baseline->unlimited.counts.misses;
    uint64_t misses = counts->misses - KD_MIN(lost, counts->misses);
    bool is_guess =
        baseline->is_recorded && !baseline->application->recorded.are_recomputations_certain;
    kd_bytes_print(text, "The cache is full, so tasks %s", is_guess ? "seem to " : "");
    if (misses > 0)
        kd_bytes_print(text, "recompute %s%s", kd_label_plural(misses, "block").text,
                       counts->disk_hits > 0 ? " and " : "");
    if (counts->disk_hits > 0)
        kd_bytes_print(text, "read %s from disk", kd_label_plural(counts->disk_hits, "block").text);
    kd_bytes_print(text, ". The dataset with the most misses is ");
    name_datasets(text, baseline->application, dataset, 1);
}

static void describe_lost_executors(kd_bytes *text, const struct kd_application *app,
                                    uint32_t dataset)
{
    kd_bytes_print(text,
                   "Keep cached blocks when executors go. Tasks recomputed %s that went with an "
                   "executor, most of all from ",
                   kd_label_plural(app->recorded.lost_blocks, "block").text);
    name_datasets(text, app, dataset, 1);
    if (app->log.settings.has_dynamic_allocation)
        kd_bytes_print(
            text, " If they were released as idle, raise "
                  "spark.dynamicAllocation.cachedExecutorIdleTimeout, which keeps them running.");
    kd_bytes_print(text, " Against a loss, use a replicated storage level, or set "
                         "spark.decommission.enabled and spark.storage.decommission.enabled.");
}

static void describe_memory(kd_bytes *text, const struct kd_baseline *baseline, uint64_t bytes)
{
    const struct kd_application *app = baseline->application;
    bool needs_more = bytes > baseline->memory_bytes;
    kd_bytes_print(text, "%s: with %s of %sstorage memory per executor, %s.",
                   needs_more ? "Add memory" : "There is enough memory", kd_label_bytes(bytes).text,
                   app->caches_off_heap ? "off-heap " : "",
                   baseline->is_reproduced ? "no evicted block is needed again"
                                           : "every cached block fits");
    if (!app->is_spark)
        return;
    unsigned long long mib = kd_application_heap_mib(app, bytes);
    kd_bytes_print(text, needs_more ? " That needs " : " The cache alone would fit in ");
    if (app->has_resource_profile)
        kd_bytes_print(text, "%llum in the resource profile of the executors that cache.", mib);
    else
        kd_bytes_print(text, "%s=%llum.", kd_application_heap_setting(app), mib);
    if (!needs_more && !app->caches_off_heap)
        kd_bytes_print(
            text, " The tasks' own objects need heap too, and the log does not show how much.");
    if (!kd_is_whole_run(baseline))
        kd_bytes_print(text, " What the log lacks may need more.");
}

static void describe_policy(kd_bytes *text, bool is_spark, const struct kd_advice *advice)
{
    const char *name = advice->policy->name;
    if (advice->saving.seconds <= 0)
        kd_bytes_print(text, "The %s eviction policy would be no faster than LRU.", name);
    else if (is_spark)
        kd_bytes_print(text, "Use kindling's Spark plugin, with spark.kindling.policy=%s.", name);
    else
        kd_bytes_print(text, "Use the %s eviction policy.", name);
}

/* ---- The program ---- */

static bool holds_hadoop_records(const struct kd_application *app, uint32_t dataset)
{
    const struct kd_dag_dataset *entry = &app->profile.dag.datasets.items[dataset];
    const char *site = app->datasets.items[dataset].rdd->call_site;
    return strncmp(site, "sequenceFile ", strlen("sequenceFile ")) == 0 ||
           (entry->first_edge == entry->edge_end &&
            (strncmp(site, "hadoop", strlen("hadoop")) == 0 ||
             strncmp(site, "newAPIHadoop", strlen("newAPIHadoop")) == 0));
}

static void describe_repeats(kd_bytes *text, const struct kd_application *app,
                             const struct kd_advice *advice)
{
    static const char *const openings[] = {
        [KD_ADVICE_PERSIST] = "Persist what is computed more than once",
        [KD_ADVICE_PERSIST_EARLIER] = "Persist earlier, before the first action on it",
        [KD_ADVICE_UNPERSIST_LATER] = "Unpersist later, after the last action on it",
    };
    kd_bytes_print(text, "%s: ", openings[advice->kind]);
    if (advice->subject)
        kd_bytes_print(text, "%s.", advice->subject);
    else
        name_datasets(text, app, advice->datasets.items[0], advice->datasets.count);
    if (app->is_spark) {
        kd_bytes_print(text, " These actions compute it: ");
        name_actions(text, app, &advice->actions);
    }
    if (app->is_spark && !advice->subject && holds_hadoop_records(app, advice->datasets.items[0]))
        kd_bytes_print(text, " Hadoop reuses one object for every record, so copy the records with "
                             "a map, and persist that.");
    if (advice->may_not_fit)
        kd_bytes_print(
            text, " It seems too large for the free storage memory, which the saving allows for.");
    else if (advice->bytes > 0)
        kd_bytes_print(text, " That takes %s of memory.", kd_label_bytes(advice->bytes).text);
    else if (advice->kind == KD_ADVICE_PERSIST)
        kd_bytes_print(text, " Its size is not recorded, so the saving assumes that it fits.");
}

/* Describes both kinds of advice that free memory. */
static void describe_unpersist(kd_bytes *text, const struct kd_application *app,
                               const struct kd_advice *advice)
{
    bool is_reused = advice->kind == KD_ADVICE_UNPERSIST;
    kd_bytes_print(text,
                   is_reused ? "Unpersist earlier: " : "Do not persist what is never reused: ");
    name_datasets(text, app, advice->datasets.items[0], advice->datasets.count);
    if (is_reused) {
        kd_bytes_print(text, " %s is last used by this action: ",
                       advice->datasets.count > 1 ? "The first" : "It");
        if (app->is_spark)
            name_actions(text, app, &advice->actions);
        else
            kd_bytes_print(text, "job %u.", advice->actions.items[0] + 1);
    }
    bool is_guess = false;
    for (size_t i = 0; i < advice->datasets.count; i++)
        is_guess |= kd_is_size_guessed(app, advice->datasets.items[i]);
    if (advice->bytes > 0)
        kd_bytes_print(text, " That frees %s%s.", kd_label_bytes(advice->bytes).text,
                       is_guess ? ", which is a guess" : "");
}

char *kd_describe_advice(const struct kd_baseline *baseline, const struct kd_advice *advice)
{
    const struct kd_application *app = baseline->application;
    kd_bytes text = {0};
    switch (advice->kind) {
    case KD_ADVICE_RECOMPUTATION:
        describe_recomputation(&text, baseline, advice->datasets.items[0]);
        break;
    case KD_ADVICE_KEEP_EXECUTORS:
        describe_lost_executors(&text, app, advice->datasets.items[0]);
        break;
    case KD_ADVICE_MEMORY:
        describe_memory(&text, baseline, advice->bytes);
        break;
    case KD_ADVICE_POLICY:
        describe_policy(&text, app->is_spark, advice);
        break;
    case KD_ADVICE_DO_NOT_PERSIST:
    case KD_ADVICE_UNPERSIST:
        describe_unpersist(&text, app, advice);
        break;
    default:
        describe_repeats(&text, app, advice);
    }
    return text.items;
}
