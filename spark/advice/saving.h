/* The time that a change saves, as an estimate and a range around it. */
#ifndef KD_SPARK_ADVICE_SAVING_H
#define KD_SPARK_ADVICE_SAVING_H

#include "spark/eventlog/import.h"

/* It is negative for a cost. */
struct kd_saving {
    double seconds;
    double low;
    double high;
};

/* How many times its estimate a figure may be, at the least and at the most. */
struct kd_margin {
    double least;
    double most;
};

#define KD_EXACT ((struct kd_margin){1, 1})

void kd_saving_add(struct kd_saving *self, double seconds, struct kd_margin margin);

/* Returns a saving of 0 for each of the log's tasks. */
struct kd_saving *kd_task_savings_new(const struct kd_application *app);
/* Divides `seconds` among a stage's tasks, in proportion to their times. */
void kd_task_savings_add_stage(struct kd_saving *by_task, const struct kd_application *app,
                               uint32_t stage, double seconds, struct kd_margin margin);
/* Returns what the tasks' savings take off the busy time. It is never more than those tasks ran. */
struct kd_saving kd_task_savings_total(const struct kd_saving *by_task,
                                       const struct kd_application *app);

/* Returns the time for which a stage's tasks ran, summed over the cores. */
double kd_stage_run_seconds(const struct kd_application *app, uint32_t stage);

#endif
