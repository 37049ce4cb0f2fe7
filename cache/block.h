/* A cached block, as the store and its policies see it. */
#ifndef KD_CACHE_BLOCK_H
#define KD_CACHE_BLOCK_H

#include <stdbool.h>
#include <stdint.h>

struct kd_block_id {
    uint32_t dataset;
    uint32_t partition;
};

/* What losing a block would cost. It is kept up only for a policy that `appraises`. */
struct kd_appraisal {
    double seconds;  /* to get it back, from what is resident now */
    double distance; /* in tasks, until it is needed; 0 if no need is in sight */
    double bias;     /* a factor that tuning found, or 1 */
    /* Set when it is offered: what the task has yet to offer of blocks that are worth more. Once
     * stored, it is pinned and cannot make way for them. */
    uint64_t rival_bytes;
};

/* What is known of a block's future. It is all that a policy learns of the DAG. */
struct kd_outlook {
    uint32_t reads_left;
    uint32_t next_read_stage; /* counted from the run's start; set only if reads are left */
    uint32_t next_read;       /* its place among the run's reads; likewise */
    uint32_t out_degree;      /* the paper's N */
    double lineage_cost;      /* the paper's D */
    struct kd_appraisal appraisal;
};

/* A place in the order of eviction: the lowest queue first, and in it the lowest weight. */
struct kd_rank {
    uint32_t queue;
    double weight;
};

/* What every hit touches comes first, to share a cache line. */
struct kd_block {
    struct kd_block_id id;
    uint64_t size_bytes;
    float cost_seconds; /* to compute or fetch it, when it was offered; 0 if unknown */
    bool will_return;   /* as predicted at its latest request; only a trace has predictions */
    bool is_unrolled;   /* as in Spark, it evicts while it is built, and may then be refused */

    /* The store sets these. */
    uint32_t slot; /* small and fixed while resident, so a policy can index arrays by it */
    uint32_t pins;
    uint32_t uses;     /* since it was stored, which is the first */
    uint64_t last_use; /* counted in hits and stores; in a flat store, in requests */
    struct kd_rank rank;
    uint64_t first_use;

    struct kd_outlook outlook;
    void *payload;         /* the owner's; the store only hands it back */
    uint64_t unroll_bytes; /* the room that it needs besides, only while it is being stored */
};

static inline uint64_t kd_block_key(struct kd_block_id id)
{
    return (uint64_t)id.dataset << 32 | id.partition;
}

/* Between its uses; 1 until there are two. */
static inline double kd_block_mean_gap(const struct kd_block *self)
{
    return self->uses > 1 ? (double)(self->last_use - self->first_use) / (self->uses - 1) : 1;
}

/* The C of the weighted policies: 1, or seconds. Logs round to milliseconds, but nothing is free.
 */
static inline double kd_block_cost(const struct kd_block *self, bool is_time)
{
    if (!is_time)
        return 1;
    return self->cost_seconds > 0 ? (double)self->cost_seconds : 1e-4;
}

#endif
