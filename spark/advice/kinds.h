/* The kinds of advice. Each is a change that could make an application faster. */
#ifndef KD_SPARK_ADVICE_KINDS_H
#define KD_SPARK_ADVICE_KINDS_H

#include "spark/advice/baseline.h"

/* Among equal savings, an earlier kind is listed first: mending the program comes before paying for
 * memory. */
enum kd_advice_kind {
    KD_ADVICE_PERSIST,
    KD_ADVICE_PERSIST_EARLIER,
    KD_ADVICE_UNPERSIST_LATER,
    KD_ADVICE_DO_NOT_PERSIST,
    KD_ADVICE_UNPERSIST,
    KD_ADVICE_KEEP_EXECUTORS,
    KD_ADVICE_MEMORY,
    KD_ADVICE_POLICY,
    KD_ADVICE_RECOMPUTATION,
    KD_ADVICE_KINDS
};

struct kd_advice {
    enum kd_advice_kind kind;
    struct kd_saving saving;
    /* The datasets to change, which one line of the program makes. For KD_ADVICE_RECOMPUTATION and
     * KD_ADVICE_KEEP_EXECUTORS they are those that had misses, with the most misses first. */
    kd_indices datasets;
    /* Those that repeat the work, or for KD_ADVICE_UNPERSIST the last to use the first dataset. */
    kd_indices actions;
    /* What to persist if it is no RDD: a subtree of a plan, or steps that PySpark fused. Or NULL.
     */
    char *subject;
    uint64_t bytes;   /* the datasets' size, or the storage memory that each executor needs */
    bool may_not_fit; /* what is to be persisted seems larger than the free storage */
    const struct kd_policy *policy;
};

struct kd_advice_list {
    KD_VECTOR(struct kd_advice) all;
    size_t untried;    /* the number of changes that were not priced, to save time */
    size_t in_library; /* and of those that only a library's authors could make */
};

/* At most this many changes of each kind are priced. */
enum {
    KD_MAX_ADVICE_PER_KIND = 8
};

/* Each appends its kinds of advice to the list. `policies` are the alternatives to LRU. */
void kd_advise_on_eviction(struct kd_advice_list *list, const struct kd_baseline *baseline);
void kd_advise_on_policies(struct kd_advice_list *list, const struct kd_baseline *baseline,
                           const kd_policy_configs *policies);
void kd_advise_on_queries(struct kd_advice_list *list, const struct kd_baseline *baseline);
/* Call it last, since it leaves out what would contradict the advice so far. */
void kd_advise_on_persistence(struct kd_advice_list *list, const struct kd_baseline *baseline);

/* Returns whether the baseline recomputes an evicted block, or reads one from disk. */
bool kd_suffers_from_eviction(const struct kd_baseline *baseline);

/* Returns whether advice may rest on what the application did not do, such as reuse a block. */
static inline bool kd_is_whole_run(const struct kd_baseline *baseline)
{
    return baseline->application->warnings.count == 0;
}

static inline void kd_advice_add_action(struct kd_advice *self, uint32_t action)
{
    if (self->actions.count == 0 || KD_LAST(self->actions) != action)
        KD_PUSH(self->actions, action);
}

static inline void kd_advice_free(struct kd_advice *self)
{
    free(self->datasets.items);
    free(self->actions.items);
    free(self->subject);
}

#endif
