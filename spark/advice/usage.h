/* How each dataset is used when memory is unlimited. */
#ifndef KD_SPARK_ADVICE_USAGE_H
#define KD_SPARK_ADVICE_USAGE_H

#include "spark/advice/baseline.h"

struct kd_usage {
    uint64_t blocks; /* that are computed at all */
    uint64_t computations;
    uint64_t uses;        /* hits and computations, other than those that only fill a cache */
    kd_indices actions;   /* that compute it */
    uint32_t last_action; /* that uses it */
    /* How many more times each block is computed than any one child accounts for. In a chain that
     * is computed repeatedly, this is positive only where the lineage forks. */
    double repeats;
    double lineage_seconds; /* to compute it once, with the ancestors that are not persisted */
};

/* Returns an array by dataset. */
struct kd_usage *kd_usage_measure(const struct kd_baseline *baseline);
void kd_usage_free(struct kd_usage *usages, size_t count);

#endif
