/* The baseline is the run that every saving is measured from.
 *
 * For a profile it is a simulation under LRU. For a log it is the recorded run, and a model gives
 * only the differences that a change makes to it. That model is a replay of the log, and it is used
 * for other memory only if it reproduces the recorded run in the recorded memory. */
#ifndef KD_SPARK_ADVICE_BASELINE_H
#define KD_SPARK_ADVICE_BASELINE_H

#include "spark/advice/log_replay.h"
#include "spark/advice/saving.h"

/* For the time of misses that a replay has and the recorded run did not. */
#define KD_MODEL_MARGIN ((struct kd_margin){0.5, 1.5})

/* Starts as all zeros but for `application`, which it borrows. */
struct kd_baseline {
    struct kd_application *application;
    struct kd_plan plan;
    struct kd_scenario scenario;
    /* By dataset. A profile's stages are counted in whole jobs here. */
    struct kd_persistence *persistence;
    uint64_t memory_bytes; /* each executor's storage memory */
    uint64_t working_set_bytes;

    struct kd_outcome outcome;
    bool is_recorded;               /* `outcome` is the log's own, and not a model's */
    struct kd_saving eviction_loss; /* the part of its time that unlimited memory would save */

    bool is_reproduced; /* the model can be trusted with limited memory */
    struct kd_memory_model memory_model;
    struct kd_outcome modelled;  /* the model's outcome in `memory_bytes` */
    struct kd_outcome unlimited; /* and with unlimited memory */
};

/* If `memory` is NULL, it uses the memory that the log records, or a profile's working set. The
 * application's execution memory is set to what the fit finds. */
bool kd_baseline_find(struct kd_baseline *self, const struct kd_size *memory,
                      struct kd_error *error);
void kd_baseline_free(struct kd_baseline *self);

/* A change to the baseline. Each pointer may be NULL. */
struct kd_change {
    uint64_t memory_bytes;
    /* Tasks never lend storage any memory. Otherwise it is what they leave at their peak. */
    bool is_memory_fixed;
    const struct kd_persistence *persistence;
    const struct kd_listener *listener;
    double *task_changes; /* for a log: see kd_log_replay_config */
};

/* Runs the model under LRU. Fails if recomputation would never end. */
bool kd_baseline_predict(const struct kd_baseline *self, struct kd_change change,
                         struct kd_outcome *outcome);
/* Runs the simulator, which alone has the other policies. */
bool kd_baseline_simulate(const struct kd_baseline *self, const struct kd_cache_config *config,
                          struct kd_outcome *outcome);

/* Returns the storage that the present caches leave free at their peak, over all executors. */
double kd_baseline_free_bytes(const struct kd_baseline *self);

/* Returns the saving of a change that removes this share of the loss to eviction. */
struct kd_saving kd_baseline_share_of_loss(const struct kd_baseline *self, double share);
/* Returns the recorded time of the accesses of one kind. */
struct kd_saving kd_recorded_loss(const struct kd_application *app, enum kd_access_kind kind);

/* An action is a profile's job, or one of a log's `actions`. */
uint32_t kd_baseline_action_of(const struct kd_baseline *self, uint32_t stage);
/* Returns the `end` of a dataset that is unpersisted after the action. */
uint32_t kd_baseline_end_after(const struct kd_baseline *self, uint32_t action);

#endif
