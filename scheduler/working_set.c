#include "scheduler/working_set.h"

/* A block counts from the start of the task that first computes it to the end of the task that
 * last reads it. */
struct task_change {
    uint64_t added_bytes;
    uint64_t released_bytes;
};

static struct task_change *find_changes(const struct kd_plan *plan, kd_block_size_fn *size_of,
                                        const void *context)
{
    struct task_change *changes = kd_alloc_zeroed(plan->first_read.count, sizeof *changes);
    for (uint32_t dataset = 0; dataset < plan->dag->datasets.count; dataset++) {
        const struct kd_dag_dataset *entry = &plan->dag->datasets.items[dataset];
        for (uint32_t p = 0; entry->level != KD_NOT_PERSISTED && p < entry->partitions; p++) {
            struct kd_planned_block block = plan->blocks.items[kd_plan_block(plan, dataset, p)];
            if (block.first_stage == KD_NONE)
                continue;
            uint32_t last_stage = block.last_read == KD_NONE
                                      ? block.first_stage
                                      : plan->reads.items[block.last_read].stage;
            uint64_t size = size_of(context, dataset, p);
            changes[plan->first_task.items[block.first_stage] + p].added_bytes += size;
            changes[plan->first_task.items[last_stage] + p].released_bytes += size;
        }
    }
    return changes;
}

uint64_t kd_working_set_bytes(const struct kd_plan *plan, uint32_t executor_count,
                              kd_block_size_fn *size_of, const void *context)
{
    struct task_change *changes = find_changes(plan, size_of, context);
    uint64_t *totals = kd_alloc_zeroed(executor_count, sizeof *totals);
    uint64_t peak = 0;
    for (size_t i = 0; i < plan->schedule.stages.count; i++) {
        const struct kd_stage *stage = &plan->schedule.stages.items[i];
        if (stage->job == KD_NONE)
            continue;
        for (uint32_t p = 0; p < plan->dag->datasets.items[stage->dataset].partitions; p++) {
            const struct task_change *change = &changes[plan->first_task.items[i] + p];
            uint64_t *total = &totals[kd_executor_of(p, executor_count)];
            *total += change->added_bytes;
            peak = KD_MAX(peak, *total);
            *total -= change->released_bytes;
        }
    }
    free(totals);
    free(changes);
    return peak;
}
