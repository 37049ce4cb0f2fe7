/* An executor's task threads, which report to the driver themselves. */
#ifndef KD_EXECUTOR_POOL_H
#define KD_EXECUTOR_POOL_H

#include "executor/session.h"

struct kd_pool;

/* Borrows all its arguments. Every user of `reports`, a socket, holds the session's lock. */
struct kd_pool *kd_pool_start(struct kd_session *session, void *context, void *reports,
                              const Kd__Wire__Welcome *cluster, struct kd_error *error);
/* Waits for the running tasks. */
void kd_pool_stop(struct kd_pool *self);

/* Call these two with the session's lock. Tasks start in the order given. */
void kd_pool_submit(struct kd_pool *self, const uint32_t *partitions, size_t count);
bool kd_pool_is_busy(const struct kd_pool *self);

/* Tells the driver, who ends the run. Call it with the session's lock. */
void kd_report_failure(void *reports, uint32_t executor, struct kd_error *cause);

#endif
