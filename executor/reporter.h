/* An executor's reports to its driver. */
#ifndef KD_EXECUTOR_REPORTER_H
#define KD_EXECUTOR_REPORTER_H

#include "executor/session.h"

/* Threads that share one hold the session's lock. */
struct kd_reporter {
    void *socket;
    uint64_t token;
};

/* One of those that say nothing more. */
bool kd_report_plain(struct kd_reporter *self, Kd__Wire__Report__KindCase kind,
                     struct kd_error *error);
/* Adds what the session has not yet reported to `end`. Takes `result`. */
bool kd_report_task_end(struct kd_reporter *self, struct kd_session *session, Kd__Wire__TaskEnd end,
                        kd_frames *result, struct kd_error *error);
/* The driver ends the run. */
void kd_report_failure(struct kd_reporter *self, struct kd_error *cause);

#endif
