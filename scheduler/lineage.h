/* Sums over the edges among a dataset and its ancestors, each edge once. */
#ifndef KD_SCHEDULER_LINEAGE_H
#define KD_SCHEDULER_LINEAGE_H

#include "scheduler/dag.h"

struct kd_lineage {
    /* The paper's D, before its floor of 1: a narrow edge adds the parent's partitions, and a wide
     * one the parent's times the child's. */
    double cost;
    uint32_t shuffle_count;
};

/* Returns one for each dataset. The caller frees them. */
struct kd_lineage *kd_lineage_measure(const struct kd_dag *dag);

#endif
