#include "spark/eventlog/timeline.h"

#include <math.h>

#include "base/heap.h"

struct interval {
    double start;
    double end;
    uint32_t index;
};

typedef KD_VECTOR(struct interval) intervals;

static int compare_starts(const void *left, const void *right)
{
    const struct interval *a = left;
    const struct interval *b = right;
    if (a->start != b->start)
        return a->start < b->start ? -1 : 1;
    return a->index < b->index ? -1 : a->index > b->index;
}

static void add_interval(intervals *all, double start, double end)
{
    if (start > 0 && end > start)
        KD_PUSH(*all, (struct interval){start, end});
}

static double length_of_union(intervals *all)
{
    qsort(all->items, all->count, sizeof *all->items, compare_starts);
    double length = 0;
    double end = all->items[0].start;
    for (size_t i = 0; i < all->count; i++) {
        length += fmax(all->items[i].end - fmax(all->items[i].start, end), 0);
        end = fmax(end, all->items[i].end);
    }
    return length;
}

static void order_tasks(struct kd_timeline *self, intervals *tasks)
{
    const struct kd_log *log = self->log;
    qsort(tasks->items, tasks->count, sizeof *tasks->items, compare_starts);
    for (uint32_t i = 0, first = 0; i < log->stages.count; i++) {
        self->stages[i].tasks = (struct kd_span){first, first};
        first += log->stages.items[i].task_count;
    }
    for (size_t i = 0; i < tasks->count; i++) {
        uint32_t task = self->by_start[i] = tasks->items[i].index;
        self->by_stage[self->stages[log->tasks.items[task].stage].tasks.end++] = task;
    }
}

/* The driver notes a task's end after it has launched the next, so this goes by the time that each
 * task ran. The margin allows for times that are rounded to milliseconds. */
static void find_cores(struct kd_timeline *self)
{
    const struct kd_log *log = self->log;
    kd_heap *running = kd_alloc_zeroed(log->executors.count, sizeof *running);
    for (size_t i = 0; i < log->tasks.count; i++) {
        const struct kd_log_task *task = &log->tasks.items[self->by_start[i]];
        kd_heap *ends = &running[task->executor];
        while (ends->count > 0 && ends->items[0].key <= task->start_seconds + 1e-3)
            kd_heap_pop(ends);
        kd_heap_push(ends, task->start_seconds + task->run_seconds, 0);
        self->cores[task->executor] = KD_MAX(self->cores[task->executor], (uint32_t)ends->count);
    }
    for (size_t i = 0; i < log->executors.count; i++) {
        if (log->executors.items[i].cores > 0)
            self->cores[i] = log->executors.items[i].cores;
        free(running[i].items);
    }
    free(running);
}

/* `share` is the clock time that a task would have been given if it had run from the start. */
static void share_clock(struct kd_timeline *self)
{
    const struct kd_log *log = self->log;
    kd_heap ends = {0};
    double share = 0;
    double now = 0;
    for (size_t next = 0; next < log->tasks.count || ends.count > 0;) {
        uint32_t index = next < log->tasks.count ? self->by_start[next] : KD_NONE;
        double start = index == KD_NONE ? INFINITY : log->tasks.items[index].start_seconds;
        bool is_end = ends.count > 0 && ends.items[0].key <= start;
        double time = is_end ? ends.items[0].key : start;
        share += ends.count > 0 ? (time - now) / (double)ends.count : 0;
        now = time;
        if (is_end) {
            self->stages[kd_heap_pop(&ends).index].seconds += share;
        } else {
            const struct kd_log_task *task = &log->tasks.items[self->by_start[next++]];
            self->stages[task->stage].seconds -= share;
            kd_heap_push(&ends, task->end_seconds, task->stage);
        }
    }
    free(ends.items);
}

uint32_t kd_timeline_slots(const struct kd_timeline *self, const struct kd_log_task *task)
{
    return (uint32_t)fmax(
        self->cores[task->executor] / self->log->stages.items[task->stage].task_cpus, 1);
}

/* Each task takes the slot that is free first. `changes` may be NULL. */
static double makespan_of(const struct kd_timeline *self, const struct kd_timeline_stage *stage,
                          const double *changes)
{
    kd_heap ends = {0};
    double makespan = 0;
    for (uint32_t i = stage->tasks.first; i < stage->tasks.end; i++) {
        const struct kd_log_task *task = &self->log->tasks.items[self->by_stage[i]];
        double end = ends.count == stage->slots ? kd_heap_pop(&ends).key : 0;
        end += task->end_seconds - task->start_seconds;
        end += changes ? fmax(changes[self->by_stage[i]], -task->run_seconds) : 0;
        kd_heap_push(&ends, end, 0);
        makespan = fmax(makespan, end);
    }
    free(ends.items);
    return makespan;
}

static void schedule_stages(struct kd_timeline *self)
{
    const struct kd_log *log = self->log;
    size_t *counted_until = kd_alloc_zeroed(log->executors.count, sizeof *counted_until);
    for (size_t s = 0; s < log->stages.count; s++) {
        struct kd_timeline_stage *stage = &self->stages[s];
        uint64_t slots = 0;
        for (uint32_t i = stage->tasks.first; i < stage->tasks.end; i++) {
            const struct kd_log_task *task = &log->tasks.items[self->by_stage[i]];
            slots += counted_until[task->executor] > s ? 0 : kd_timeline_slots(self, task);
            counted_until[task->executor] = s + 1;
        }
        stage->slots = (uint32_t)KD_MIN(slots, stage->tasks.end - stage->tasks.first);
        stage->makespan = makespan_of(self, stage, NULL);
    }
    free(counted_until);
}

void kd_timeline_build(struct kd_timeline *self, const struct kd_log *log)
{
    *self = (struct kd_timeline){log, kd_alloc(log->tasks.count, sizeof(uint32_t)),
                                 kd_alloc(log->tasks.count, sizeof(uint32_t)),
                                 kd_alloc_zeroed(log->executors.count, sizeof(uint32_t)),
                                 kd_alloc_zeroed(log->stages.count, sizeof *self->stages)};
    intervals all = {0};
    KD_RESERVE(all, log->tasks.count);
    for (uint32_t i = 0; i < log->tasks.count; i++) {
        const struct kd_log_task *task = &log->tasks.items[i];
        KD_PUSH(all, (struct interval){task->start_seconds, task->end_seconds, i});
    }
    order_tasks(self, &all);
    for (size_t i = 0; i < log->jobs.count; i++)
        add_interval(&all, log->jobs.items[i].start_seconds, log->jobs.items[i].end_seconds);
    for (size_t i = 0; i < log->queries.count; i++)
        add_interval(&all, log->queries.items[i].start_seconds, log->queries.items[i].end_seconds);
    self->busy_seconds = round(1e3 * length_of_union(&all)) / 1e3;
    free(all.items);
    find_cores(self);
    share_clock(self);
    schedule_stages(self);
}

void kd_timeline_free(struct kd_timeline *self)
{
    free(self->by_start);
    free(self->by_stage);
    free(self->cores);
    free(self->stages);
}

/* A stage that had the clock to itself changes by as much as its makespan. One that shared it
 * changes in proportion. Delays between a stage's tasks do not grow with the tasks. */
double kd_timeline_change(const struct kd_timeline *self, const double *changes)
{
    double total = 0;
    for (size_t s = 0; s < self->log->stages.count; s++) {
        const struct kd_timeline_stage *stage = &self->stages[s];
        bool is_changed = false;
        for (uint32_t i = stage->tasks.first; i < stage->tasks.end; i++)
            is_changed |= changes[self->by_stage[i]] != 0;
        if (!is_changed)
            continue;
        double change = makespan_of(self, stage, changes) - stage->makespan;
        double scale = stage->makespan > 0 ? stage->seconds / stage->makespan : 1;
        total += change * (change > 0 ? fmin(scale, 1) : scale);
    }
    return total;
}
