/* The advice that needs no change to the program: what eviction and lost executors cost, and how
 * much memory would stop the eviction. A read from disk counts as a miss here. */
#include "base/heap.h"
#include "spark/advice/kinds.h"
#include "spark/advice/memory_fit.h"

/* Blocks that go with their executor are missed whatever the memory. */
bool kd_suffers_from_eviction(const struct kd_baseline *baseline)
{
    return kd_misses_of(&baseline->outcome) > (baseline->is_recorded
                                                   ? baseline->application->recorded.lost_blocks
                                                   : kd_misses_of(&baseline->unlimited));
}

static void count_miss(void *misses, struct kd_event *event)
{
    if (event->kind == KD_EVENT_MISSED || event->kind == KD_EVENT_DISK_HIT)
        ((uint64_t *)misses)[event->block.id.dataset]++;
}

static void count_recorded_misses(const struct kd_application *app, bool of_lost, uint64_t *misses)
{
    for (size_t i = 0; i < app->accesses.all.count; i++) {
        const struct kd_block_access *access = &app->accesses.all.items[i];
        bool is_of_eviction =
            access->kind == KD_ACCESS_RECOMPUTED || access->kind == KD_ACCESS_DISK_HIT;
        if (app->datasets.items[access->dataset].persistence.level != KD_NOT_PERSISTED)
            misses[access->dataset] += of_lost ? access->kind == KD_ACCESS_LOST : is_of_eviction;
    }
}

static void advise_on_misses(struct kd_advice_list *list, const struct kd_baseline *baseline,
                             struct kd_advice advice)
{
    size_t count = baseline->plan.dag->datasets.count;
    uint64_t *misses = kd_alloc_zeroed(count, sizeof *misses);
    bool of_lost = advice.kind == KD_ADVICE_KEEP_EXECUTORS;
    struct kd_listener listener = {count_miss, misses};
    if (baseline->is_recorded || of_lost)
        count_recorded_misses(baseline->application, of_lost, misses);
    else
        kd_baseline_predict(baseline,
                            (struct kd_change){baseline->memory_bytes, .listener = &listener},
                            &(struct kd_outcome){0});
    kd_heap ranking = {0};
    for (uint32_t i = 0; i < count; i++)
        if (misses[i] > 0)
            kd_heap_push(&ranking, -(double)misses[i], i);
    while (ranking.count > 0)
        KD_PUSH(advice.datasets, kd_heap_pop(&ranking).index);
    if (advice.datasets.count > 0)
        KD_PUSH(list->all, advice);
    free(ranking.items);
    free(misses);
}

static bool is_enough(const struct kd_baseline *baseline, uint64_t memory_bytes)
{
    struct kd_outcome outcome;
    return kd_baseline_predict(baseline, (struct kd_change){memory_bytes, true}, &outcome) &&
           kd_misses_of(&outcome) <= kd_misses_of(&baseline->unlimited);
}

/* Doubles the memory until it is enough, and then bisects to within 1/256 of the size. A replay
 * can get by on less than the working set, but only by giving up replicas. Spark gets a
 * tenth more, since it only estimates sizes, and broadcasts share the pool. */
static uint64_t find_least_memory(const struct kd_baseline *baseline)
{
    uint64_t low = baseline->working_set_bytes / (baseline->application->is_spark ? 1 : 2);
    uint64_t high = baseline->working_set_bytes;
    for (; !is_enough(baseline, high); low = high, high *= 2)
        if (high > KD_UNLIMITED / 2)
            return 0;
    while (high - low > high / 256 + 1) {
        uint64_t middle = low + (high - low) / 2;
        *(is_enough(baseline, middle) ? &high : &low) = middle;
    }
    return high + (baseline->application->is_spark ? high / 10 : 0);
}

/* The size at which nothing is ever evicted needs no model of eviction, so it serves where that
 * model has failed. It allows for the blocks that are being unrolled. */
static void advise_on_memory(struct kd_advice_list *list, const struct kd_baseline *baseline)
{
    uint64_t for_all = baseline->unlimited.counts.peak_storage_bytes;
    for_all += for_all / 2;
    struct kd_advice advice = {KD_ADVICE_MEMORY};
    if (kd_suffers_from_eviction(baseline)) {
        advice.saving = baseline->eviction_loss;
        advice.bytes = baseline->is_reproduced ? find_least_memory(baseline) : for_all;
        advice.bytes = advice.bytes > baseline->memory_bytes ? advice.bytes : for_all;
        advice.bytes = advice.bytes > baseline->memory_bytes ? advice.bytes : 0;
    } else if (baseline->is_reproduced && kd_is_whole_run(baseline)) {
        advice.bytes = KD_MIN(find_least_memory(baseline), baseline->memory_bytes);
    }
    if (advice.bytes > 0)
        KD_PUSH(list->all, advice);
}

void kd_advise_on_eviction(struct kd_advice_list *list, const struct kd_baseline *baseline)
{
    const struct kd_application *app = baseline->application;
    if (kd_suffers_from_eviction(baseline))
        advise_on_misses(list, baseline,
                         (struct kd_advice){KD_ADVICE_RECOMPUTATION, baseline->eviction_loss});
    if (app->recorded.lost_blocks > 0)
        advise_on_misses(
            list, baseline,
            (struct kd_advice){KD_ADVICE_KEEP_EXECUTORS, kd_recorded_loss(app, KD_ACCESS_LOST)});
    if (baseline->working_set_bytes > 0 &&
        baseline->unlimited.counts.hits + baseline->unlimited.counts.misses > 0)
        advise_on_memory(list, baseline);
}
