/* An ascending list of vertices, packed to about a byte each, as the first two arrays of a
 * partition. An iteration's time goes mostly on the bytes that it stores and shuffles. */
#ifndef KD_WORKLOADS_TARGETS_H
#define KD_WORKLOADS_TARGETS_H

#include <kindling.h>

enum {
    KD_TARGET_RUNS,
    KD_TARGET_GAPS, /* a byte for each target: how far it is past the one before it in its run */
    KD_AFTER_TARGETS
};

/* Never spans two partitions of the graph. Its first gap is 0. */
struct kd_target_run {
    uint32_t first;
    uint32_t count;
};

/* Makes the two arrays of the task's result. Targets may repeat. */
void kd_targets_pack(struct kd_task *task, const struct kd_graph *graph, const uint32_t *targets,
                     size_t count);
/* Into the task's scratch memory. */
const uint32_t *kd_targets_unpack(struct kd_task *task, const struct kd_partition *partition);

static inline size_t kd_targets_count(const struct kd_partition *partition)
{
    return partition->arrays[KD_TARGET_GAPS].size_bytes;
}

static inline size_t kd_targets_run_count(const struct kd_partition *partition)
{
    return partition->arrays[KD_TARGET_RUNS].size_bytes / sizeof(struct kd_target_run);
}

#endif
