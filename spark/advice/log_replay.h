/* Replays a log's tasks against Spark's LRU block stores, with other memory or other persists.
 *
 * The simulator places and times tasks by its own rules. A replay keeps the recorded executors,
 * launches and times, so executors may come and go, differ in size, and run a few partitions. A
 * task's time changes only by the blocks that it computes or reads in one run and not the other. */
#ifndef KD_SPARK_ADVICE_LOG_REPLAY_H
#define KD_SPARK_ADVICE_LOG_REPLAY_H

#include "simulator/simulation.h"
#include "spark/eventlog/import.h"

/* What a log does not record about the memory that is left for blocks. */
struct kd_memory_model {
    double execution_share; /* of its peak that a task holds while blocks are stored */
    bool unrolls;           /* a block needs more than its size while it is built */
    uint64_t other_bytes;   /* of each pool, taken by broadcasts and whatever else */
};

struct kd_log_replay_config {
    const struct kd_persistence *persistence; /* by dataset */
    uint64_t pool_bytes; /* of each executor, unless `keeps_pools`; it may be KD_UNLIMITED */
    bool keeps_pools;    /* each executor has its recorded pool, if there is one */
    struct kd_memory_model memory;
    /* May be NULL. It gets the hits, computations and misses, with the log's stage indices. */
    const struct kd_listener *listener;
    double *task_changes; /* may be NULL; it receives each task's change from its recorded time */
};

/* Fails if recomputation would never end. The outcome's time is the busy time. */
bool kd_log_replay(const struct kd_application *app, const struct kd_log_replay_config *config,
                   struct kd_outcome *outcome);

#endif
