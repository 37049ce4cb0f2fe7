/* The executors' block stores during a replay of a log, and the memory that running tasks hold. A
 * task finds a block on whichever executor has it, since Spark would have sent the task there. */
#ifndef KD_SPARK_ADVICE_REPLAYED_CLUSTER_H
#define KD_SPARK_ADVICE_REPLAYED_CLUSTER_H

#include "base/heap.h"
#include "spark/advice/log_replay.h"

struct kd_replayed_cluster {
    const struct kd_application *app;
    const struct kd_log_replay_config *config;
    struct kd_counts *counts;
    double disk_seconds; /* of all reads and writes so far */

    struct kd_replayed_executor *executors;
    KD_VECTOR(struct kd_replayed_block) blocks;
    struct kd_map index_of_block;
    uint32_t *last_block; /* by dataset: the head of a list of its blocks, or KD_NONE */
    KD_VECTOR(struct kd_replayed_task) tasks;
    kd_indices ended_tasks; /* entries of `tasks` that can be reused */
    kd_heap running_tasks;  /* by the time at which they end */
    uint32_t task;          /* the one that started last */
};

/* Stores point to the cluster, so it must not move. Evictions and spills are added to `counts`. */
void kd_replayed_cluster_init(struct kd_replayed_cluster *self, const struct kd_application *app,
                              const struct kd_log_replay_config *config, struct kd_counts *counts);
void kd_replayed_cluster_free(struct kd_replayed_cluster *self);

/* Releases the blocks and the memory of the tasks that have ended by this time. */
void kd_replayed_cluster_end_tasks(struct kd_replayed_cluster *self, double seconds);
void kd_replayed_cluster_unpersist(struct kd_replayed_cluster *self, uint32_t dataset);
void kd_replayed_cluster_remove(struct kd_replayed_cluster *self, uint32_t executor);
/* Returns whether any executor has the block, in memory or on disk. */
bool kd_replayed_cluster_has(const struct kd_replayed_cluster *self, struct kd_block_id id);

/* Starts a task on the executor of `launch`, for as long as that ran. The rest act for this task.
 */
void kd_replayed_cluster_start_task(struct kd_replayed_cluster *self,
                                    const struct kd_log_task *launch, double execution_bytes);
/* Only the first call for a task has an effect. */
void kd_replayed_cluster_take_execution_memory(struct kd_replayed_cluster *self);

enum kd_replayed_read {
    KD_READ_FROM_MEMORY,
    KD_READ_FROM_DISK,
    KD_READ_MISSED,
    KD_READ_NEVER_STORED
};

enum kd_replayed_read kd_replayed_cluster_read(struct kd_replayed_cluster *self,
                                               struct kd_block_id id);
/* Offers a computed block and its replicas. Returns whether it had been computed before. */
bool kd_replayed_cluster_store(struct kd_replayed_cluster *self, struct kd_block_id id);

#endif
