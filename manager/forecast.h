/* One run's progress through the plan, from which each block's outlook is read. */
#ifndef KD_MANAGER_FORECAST_H
#define KD_MANAGER_FORECAST_H

#include "cache/block.h"
#include "scheduler/plan.h"

/* How far a policy sees: every declared job, or only the running one. */
enum kd_horizon {
    KD_HORIZON_APP,
    KD_HORIZON_JOB
};

/* Starts as all zeros but for `plan` and `horizon`. */
struct kd_forecast {
    const struct kd_plan *plan;
    enum kd_horizon horizon;

    KD_VECTOR(struct kd_pending_reads) pending; /* by block */
    uint32_t jobs_seen;                         /* under KD_HORIZON_APP */
    kd_indices out_degrees;                     /* by dataset, under KD_HORIZON_JOB */
};

void kd_forecast_free(struct kd_forecast *self);

/* Returns whether the outlook of any block may have changed. */
bool kd_forecast_begin_job(struct kd_forecast *self, uint32_t job);
void kd_forecast_end_job(struct kd_forecast *self, uint32_t job);
/* The task of this planned read has ended, whether or not it had the hit. */
void kd_forecast_pass_read(struct kd_forecast *self, const struct kd_read *read);

/* For a block of a persisted dataset. */
struct kd_outlook kd_forecast_outlook(const struct kd_forecast *self, struct kd_block_id id);
/* The stage of its first read left that is not by the given task, if one is given; or KD_NONE. */
uint32_t kd_forecast_next_read(const struct kd_forecast *self, struct kd_block_id id,
                               uint32_t stage, uint32_t task);

#endif
