#include "spark/advice/saving.h"

#include <math.h>

void kd_saving_add(struct kd_saving *self, double seconds, struct kd_margin margin)
{
    self->seconds += seconds;
    self->low += fmin(seconds * margin.least, seconds * margin.most);
    self->high += fmax(seconds * margin.least, seconds * margin.most);
}

struct kd_saving *kd_task_savings_new(const struct kd_application *app)
{
    return kd_alloc_zeroed(app->log.tasks.count, sizeof(struct kd_saving));
}

double kd_stage_run_seconds(const struct kd_application *app, uint32_t stage)
{
    struct kd_span tasks = app->timeline.stages[stage].tasks;
    double seconds = 0;
    for (uint32_t i = tasks.first; i < tasks.end; i++)
        seconds += app->log.tasks.items[app->timeline.by_stage[i]].run_seconds;
    return seconds;
}

void kd_task_savings_add_stage(struct kd_saving *by_task, const struct kd_application *app,
                               uint32_t stage, double seconds, struct kd_margin margin)
{
    struct kd_span tasks = app->timeline.stages[stage].tasks;
    double total = kd_stage_run_seconds(app, stage);
    for (uint32_t i = tasks.first; total > 0 && i < tasks.end; i++) {
        uint32_t task = app->timeline.by_stage[i];
        kd_saving_add(&by_task[task], seconds * app->log.tasks.items[task].run_seconds / total,
                      margin);
    }
}

struct kd_saving kd_task_savings_total(const struct kd_saving *by_task,
                                       const struct kd_application *app)
{
    size_t count = app->log.tasks.count;
    double *changes = kd_alloc(3 * count, sizeof *changes);
    for (size_t i = 0; i < count; i++) {
        changes[i] = -by_task[i].seconds;
        changes[count + i] = -by_task[i].low;
        changes[2 * count + i] = -by_task[i].high;
    }
    struct kd_saving total = {0 - kd_timeline_change(&app->timeline, changes)};
    /* A schedule can get longer when a task gets shorter. */
    total.low = fmin(0 - kd_timeline_change(&app->timeline, changes + count), total.seconds);
    total.high = fmax(0 - kd_timeline_change(&app->timeline, changes + 2 * count), total.seconds);
    free(changes);
    return total;
}
