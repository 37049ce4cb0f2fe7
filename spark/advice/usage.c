#include "spark/advice/usage.h"

#include <math.h>

struct usage_count {
    const struct kd_baseline *baseline;
    struct kd_usage *usages;
    struct kd_map computed_blocks;
    uint64_t *misses; /* by dataset: after the loss of an executor */
};

static void count_event(void *context, struct kd_event *event)
{
    struct usage_count *self = context;
    const struct kd_application *app = self->baseline->application;
    struct kd_usage *usage = &self->usages[event->block.id.dataset];
    self->misses[event->block.id.dataset] += event->kind == KD_EVENT_MISSED;
    if (event->kind != KD_EVENT_HIT && event->kind != KD_EVENT_COMPUTED)
        return;
    uint32_t action = usage->last_action = kd_baseline_action_of(self->baseline, event->stage);
    usage->uses += !(app->is_spark && kd_stage_fills_cache(app, event->stage) &&
                     app->stages.items[event->stage].dataset == event->block.id.dataset);
    if (event->kind == KD_EVENT_HIT)
        return;
    usage->computations++;
    usage->blocks += kd_map_put(&self->computed_blocks, kd_block_key(event->block.id), 0);
    usage->lineage_seconds += event->seconds;
    if (usage->actions.count == 0 || KD_LAST(usage->actions) != action)
        KD_PUSH(usage->actions, action);
}

static double passes_over(const struct kd_usage *usage, uint64_t computations)
{
    return usage->blocks > 0 ? (double)computations / (double)usage->blocks : 1;
}

static void find_forks(const struct usage_count *self, const struct kd_dag *dag)
{
    const struct kd_dag_dataset *datasets = dag->datasets.items;
    for (size_t i = 0; i < dag->datasets.count; i++) {
        struct kd_usage *usage = &self->usages[i];
        double passes = passes_over(usage, usage->computations);
        usage->repeats = passes_over(usage, usage->computations - self->misses[i]) - 1;
        usage->lineage_seconds /= passes;
        for (uint32_t e = datasets[i].first_edge; e < datasets[i].edge_end; e++) {
            const struct kd_dag_edge *edge = &dag->edges.items[e];
            struct kd_usage *parent = &self->usages[edge->parent];
            if (edge->is_wide)
                continue;
            /* A parent's partition is read once for each child partition that depends on it. */
            double fan_out =
                (double)(edge->span.end - edge->span.first) / datasets[edge->parent].partitions;
            parent->repeats = fmin(parent->repeats, passes_over(parent, parent->computations) -
                                                        passes * fmax(fan_out, 1));
            if (datasets[edge->parent].level == KD_NOT_PERSISTED)
                usage->lineage_seconds += parent->lineage_seconds;
        }
    }
}

struct kd_usage *kd_usage_measure(const struct kd_baseline *baseline)
{
    size_t datasets = baseline->plan.dag->datasets.count;
    struct usage_count count = {baseline, kd_alloc_zeroed(datasets, sizeof(struct kd_usage)),
                                .misses = kd_alloc_zeroed(datasets, sizeof(uint64_t))};
    struct kd_listener listener = {count_event, &count};
    kd_baseline_predict(baseline, (struct kd_change){KD_UNLIMITED, .listener = &listener},
                        &(struct kd_outcome){0});
    find_forks(&count, baseline->plan.dag);
    kd_map_free(&count.computed_blocks);
    free(count.misses);
    return count.usages;
}

void kd_usage_free(struct kd_usage *usages, size_t count)
{
    for (size_t i = 0; i < count; i++)
        free(usages[i].actions.items);
    free(usages);
}
