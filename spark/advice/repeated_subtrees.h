/* Finds the subtrees of SQL plans that ran more than once. */
#ifndef KD_SPARK_ADVICE_REPEATED_SUBTREES_H
#define KD_SPARK_ADVICE_REPEATED_SUBTREES_H

#include "spark/advice/sql_work.h"

/* One run of a subtree. It has whole stages to itself, and shares its last with what follows it. */
struct kd_subtree_run {
    uint32_t root; /* a node */
    uint32_t last_stage;
    double last_stage_seconds; /* its part of that stage, summed over the cores */
    bool fills_cache;
};

/* Runs whose roots have the same signature, and the same numbers of rows throughout. */
struct kd_repeated_subtree {
    KD_VECTOR(struct kd_subtree_run) runs; /* in the order of their stages */
    double columns;                        /* that its runs use in all */
    uint32_t project; /* one that computes the same heavy columns from it in each run, or KD_NONE */
};

typedef KD_VECTOR(struct kd_repeated_subtree) kd_repeated_subtrees;

kd_repeated_subtrees kd_find_repeated_subtrees(const struct kd_sql_work *work);
void kd_repeated_subtrees_free(kd_repeated_subtrees *self);

/* Iterates from a subtree's root down, and leaves out the plans that filled the caches it reads. It
 * returns KD_NONE at the end. */
uint32_t kd_next_in_subtree(const struct kd_sql_plans *plans, uint32_t root, uint32_t node);

#endif
