/* Relates the tasks' times to the time on the clock. A prediction changes the times of some tasks,
 * and the timeline says what that does to the run. With no change, it gives the recorded run. */
#ifndef KD_SPARK_EVENTLOG_TIMELINE_H
#define KD_SPARK_EVENTLOG_TIMELINE_H

#include "spark/eventlog/log.h"

struct kd_timeline_stage {
    struct kd_span tasks; /* a range of `by_stage` */
    uint32_t slots;       /* how many of its tasks its executors can run at once */
    double makespan;      /* of its recorded tasks on those slots */
    double seconds;       /* its share of the clock, which tasks that overlap share equally */
};

struct kd_timeline {
    const struct kd_log *log;
    uint32_t *by_start; /* the indices of the log's tasks, in order of launch */
    uint32_t *by_stage; /* the same, ordered by stage first */
    uint32_t *cores;    /* by executor: as recorded, or else the most tasks that it ran at once */
    struct kd_timeline_stage *stages;
    double busy_seconds; /* in which a query, a job or a task was running */
};

void kd_timeline_build(struct kd_timeline *self, const struct kd_log *log);
void kd_timeline_free(struct kd_timeline *self);

/* Returns how many tasks of the same stage the task's executor can run at once. */
uint32_t kd_timeline_slots(const struct kd_timeline *self, const struct kd_log_task *task);
/* Returns the change in the busy time if each task's time changes by `changes[task]`. No task can
 * save more than the time for which it ran. */
double kd_timeline_change(const struct kd_timeline *self, const double *changes);

#endif
