/* An executor's shuffle and spill files, in the folder that the driver made for the cluster. */
#ifndef KD_EXECUTOR_SCRATCH_H
#define KD_EXECUTOR_SCRATCH_H

#include "base/words.h"
#include "cache/block.h"
#include "scheduler/schedule.h"

/* Starts as all zeros but for `folder`, which it borrows, and `executor`. */
struct kd_scratch {
    const char *folder;
    uint32_t executor;
    KD_VECTOR(struct kd_scratch_file) files;
    kd_words spares; /* paths */
};

void kd_scratch_free(struct kd_scratch *self);

/* Paths, which the caller frees. Safe on any thread. */
char *kd_scratch_shuffle_path(const struct kd_scratch *self, uint32_t shuffle, uint32_t writer);
char *kd_scratch_spill_path(const struct kd_scratch *self, struct kd_block_id block);

/* Call before writing to `path`. The file is kept while `dataset` may be computed, and a spill
 * file only while it is persisted. */
void kd_scratch_claim(struct kd_scratch *self, const char *path, uint32_t dataset, bool is_spill);
/* Lets go of the files that no stage from this one on can need. */
void kd_scratch_sweep(struct kd_scratch *self, const struct kd_dag *dag,
                      const struct kd_schedule *schedule, uint32_t stage);
void kd_scratch_release_all(struct kd_scratch *self);

#endif
