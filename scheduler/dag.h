/* Datasets, their dependencies, and the jobs that ask for them. A DAG only grows, and a parent
 * always has a lower number than its children. */
#ifndef KD_SCHEDULER_DAG_H
#define KD_SCHEDULER_DAG_H

#include "base/memory.h"

enum kd_storage_level {
    KD_NOT_PERSISTED,
    KD_MEMORY_ONLY,
    KD_MEMORY_AND_DISK
};

/* A narrow edge joins equal partition numbers. A wide edge is a shuffle, known by its index. */
struct kd_dag_edge {
    uint32_t parent;
    uint32_t child;
    bool is_wide;
};

struct kd_dag_dataset {
    char *name;
    uint32_t partitions;
    enum kd_storage_level level;
    bool is_held; /* jobs that are not declared yet may use it */

    /* The DAG keeps the rest. */
    uint32_t first_edge; /* to its parents, in order */
    uint32_t edge_end;
    uint32_t out_degree;       /* edges to children, plus jobs whose target it is */
    uint32_t last_cached_job;  /* KD_NONE until it is unpersisted */
    uint32_t next_unpersisted; /* by the same job */
};

/* The jobs of a lane run one after another. Lanes share no dataset, and take turns by stage. */
struct kd_dag_job {
    uint32_t dataset;
    uint32_t lane;
    uint32_t first_unpersisted; /* when it ends; or KD_NONE */
};

/* Starts as all zeros but for `lane_count`. */
struct kd_dag {
    uint32_t lane_count;
    KD_VECTOR(struct kd_dag_dataset) datasets;
    KD_VECTOR(struct kd_dag_edge) edges;
    KD_VECTOR(struct kd_dag_job) jobs;
};

void kd_dag_free(struct kd_dag *self);

uint32_t kd_dag_add_dataset(struct kd_dag *self, const char *name, uint32_t partitions,
                            enum kd_storage_level level);
/* Gives the newest dataset a parent. A narrow one must have as many partitions. */
void kd_dag_add_parent(struct kd_dag *self, uint32_t parent, bool is_wide);
uint32_t kd_dag_add_job(struct kd_dag *self, uint32_t dataset, uint32_t lane);
/* Ends a dataset's caching when `job` ends. Only the first call for a dataset counts. */
void kd_dag_unpersist(struct kd_dag *self, uint32_t dataset, uint32_t job);

static inline bool kd_dag_caches(const struct kd_dag *self, uint32_t dataset, uint32_t job)
{
    const struct kd_dag_dataset *entry = &self->datasets.items[dataset];
    return entry->level != KD_NOT_PERSISTED && job <= entry->last_cached_job;
}

#endif
