#include "workloads/targets.h"

#include <string.h>

void kd_targets_pack(struct kd_task *task, const struct kd_graph *graph, const uint32_t *targets,
                     size_t count)
{
    uint8_t *gaps = kd_task_output(task, KD_TARGET_GAPS, count, sizeof *gaps);
    struct kd_target_run *runs = kd_task_scratch(task, count, sizeof *runs);
    size_t run_count = 0;
    for (size_t i = 0; i < count;) {
        size_t start = i;
        uint32_t last_in_partition = targets[start] | ((1U << graph->local_bits) - 1);
        gaps[i++] = 0;
        for (; i < count && targets[i] <= last_in_partition &&
               targets[i] - targets[i - 1] <= UINT8_MAX && i - start < UINT32_MAX;
             i++)
            gaps[i] = (uint8_t)(targets[i] - targets[i - 1]);
        runs[run_count++] = (struct kd_target_run){targets[start], (uint32_t)(i - start)};
    }
    memcpy(kd_task_output(task, KD_TARGET_RUNS, run_count, sizeof *runs), runs,
           run_count * sizeof *runs);
}

const uint32_t *kd_targets_unpack(struct kd_task *task, const struct kd_partition *partition)
{
    const struct kd_target_run *runs = partition->arrays[KD_TARGET_RUNS].items;
    const uint8_t *gaps = partition->arrays[KD_TARGET_GAPS].items;
    uint32_t *targets = kd_task_scratch(task, kd_targets_count(partition), sizeof *targets);
    for (size_t r = 0, i = 0; r < kd_targets_run_count(partition); r++) {
        uint32_t target = runs[r].first;
        for (size_t end = i + runs[r].count; i < end; i++)
            targets[i] = target += gaps[i];
    }
    return targets;
}
