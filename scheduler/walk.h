/* The lineage walk of one task: to get a block, find it, or else get its narrow parents in order
 * and compute it. It is an iterator, so it goes to any depth and can pause on a virtual clock. */
#ifndef KD_SCHEDULER_WALK_H
#define KD_SCHEDULER_WALK_H

#include "base/error.h"
#include "scheduler/dag.h"

enum kd_walk_step {
    KD_WALK_FIND,    /* call kd_walk_found if the block is at hand */
    KD_WALK_COMPUTE, /* its narrow parents have just been found or computed */
    KD_WALK_DONE,
    KD_WALK_ENDLESS, /* gave up: see kd_walk_explain_endless */
};

struct kd_walk_frame {
    uint32_t dataset;
    uint32_t partition;
    uint32_t edge;  /* that is being followed */
    uint32_t taken; /* of that parent's partitions */
};

/* Starts as all zeros, and serves one task after another. */
struct kd_walk {
    uint32_t dataset; /* of the latest step */
    uint32_t partition;

    const struct kd_dag *dag;
    KD_VECTOR(struct kd_walk_frame) path; /* the blocks that wait for their parents */
    uint32_t target;
    uint64_t steps_allowed; /* to this task */
    uint64_t excess_steps;  /* past their allowance, over all tasks */
};

void kd_walk_free(struct kd_walk *self);
void kd_walk_start(struct kd_walk *self, const struct kd_dag *dag, uint32_t dataset,
                   uint32_t partition);
enum kd_walk_step kd_walk_next(struct kd_walk *self);
void kd_walk_found(struct kd_walk *self);
/* Takes the latest kd_walk_found back. */
void kd_walk_lost(struct kd_walk *self);
void kd_walk_explain_endless(const struct kd_walk *self, struct kd_error *error);

#endif
