/* An executor's task threads, which report to the driver themselves. */
#ifndef KD_EXECUTOR_POOL_H
#define KD_EXECUTOR_POOL_H

#include "executor/reporter.h"

struct kd_pool;

/* Borrows the session and the reporter. */
struct kd_pool *kd_pool_start(struct kd_session *session, struct kd_reporter *reporter,
                              uint32_t cores, struct kd_error *error);
/* Waits for the running tasks. */
void kd_pool_stop(struct kd_pool *self);

/* Call these two with the session's lock. Tasks start in the order given. */
void kd_pool_submit(struct kd_pool *self, const uint32_t *partitions, size_t count);
bool kd_pool_is_busy(const struct kd_pool *self);

#endif
