/* An executor's side of a run: its copy of the DAG, its block manager and its files. */
#ifndef KD_EXECUTOR_SESSION_H
#define KD_EXECUTOR_SESSION_H

#include <pthread.h>

#include "base/partition.h"
#include "executor/peers.h"
#include "executor/scratch.h"
#include "manager/manager.h"
#include "proto/channel.h"

/* How a dataset is computed. */
struct kd_recipe {
    const struct kd_operator *op; /* NULL for an input */
    uint32_t input;
    void *broadcast;
};

/* Commands change it only between stages. During a stage, task threads read the DAG, the plan and
 * the recipes freely, and hold `lock` for everything else. */
struct kd_session {
    const struct kd_workload *const *workloads;
    struct kd_dag dag;
    struct kd_plan plan;
    KD_VECTOR(struct kd_recipe) recipes;
    uint32_t stage; /* that the run has reached */
    uint32_t wave;  /* the stage whose tasks are running */
    const char *driver_address;
    struct kd_peers peers;

    pthread_mutex_t lock;
    struct kd_settings settings;
    struct kd_cache_config config;
    struct kd_manager *manager; /* its payloads are struct kd_data */
    struct kd_scratch scratch;
    double start_clock;
    KD_VECTOR(struct kd_event) unreported;
    double deciding_seconds;       /* unreported too: in offers, less the spilling and freeing */
    uint32_t damaged_spills;       /* likewise */
    struct kd_error spill_failure; /* empty until a spill fails */
};

void kd_session_init(struct kd_session *self, const struct kd_workload *const *workloads,
                     const char *folder, const char *driver_address);
void kd_session_free(struct kd_session *self);

void kd_session_forget_run(struct kd_session *self);
void kd_session_start_manager(struct kd_session *self, enum kd_horizon horizon);

#endif
