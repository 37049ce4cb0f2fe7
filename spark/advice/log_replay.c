#include "spark/advice/log_replay.h"

#include <math.h>

#include "base/heap.h"
#include "spark/advice/replayed_cluster.h"

/* What the recorded task did with one dataset, less what the replayed task has done so far. */
struct recorded_steps {
    uint32_t computations;
    uint32_t hits;
    double seconds; /* of those computations */
};

struct log_replay {
    const struct kd_application *app;
    const struct kd_log_replay_config *config;
    struct kd_outcome *outcome;
    struct kd_replayed_cluster cluster;
    struct kd_walk walk;
    struct recorded_steps *recorded; /* by dataset */
    uint32_t *task_of_launch;        /* by task: the task that is launched in its place */
    double *changes;                 /* by task */
    kd_heap unpersists;              /* datasets, by the launch after which they are dropped */
    kd_heap removals;                /* executors, by time */
};

static void emit(struct log_replay *self, enum kd_event_kind kind, uint32_t stage, double seconds)
{
    const struct kd_listener *listener = self->config->listener;
    struct kd_counts *counts = &self->outcome->counts;
    counts->hits += kind == KD_EVENT_HIT;
    counts->disk_hits += kind == KD_EVENT_DISK_HIT;
    counts->misses += kind == KD_EVENT_MISSED;
    if (listener)
        listener->on_event(
            listener->context,
            &(struct kd_event){kind, .stage = stage, .seconds = seconds,
                               .block.id = {self->walk.dataset, self->walk.partition}});
}

static struct kd_block_id walked_block(const struct log_replay *self)
{
    return (struct kd_block_id){self->walk.dataset, self->walk.partition};
}

static bool is_persisted(const struct log_replay *self, uint32_t stage)
{
    return kd_is_persisted_in(&self->config->persistence[self->walk.dataset], stage);
}

static bool is_read_from_checkpoint(const struct log_replay *self, uint32_t stage)
{
    return kd_is_read_from_checkpoint(&self->app->datasets.items[self->walk.dataset], stage);
}

static void start_walk(struct log_replay *self, const struct kd_log_task *task)
{
    kd_walk_start(&self->walk, &self->app->lineage, self->app->stages.items[task->stage].dataset,
                  task->partition);
}

/* ---- One task ---- */

/* Returns the recorded time of the steps that depend on the cache. */
static double note_recorded_steps(struct log_replay *self, uint32_t task)
{
    const struct kd_block_accesses *accesses = &self->app->accesses;
    double seconds =
        self->app->profile.costs.disk.write_seconds_per_byte * accesses->spilled_bytes.items[task];
    for (size_t i = accesses->first.items[task]; i < accesses->first.items[task + 1]; i++) {
        const struct kd_block_access *access = &accesses->all.items[i];
        struct recorded_steps *steps = &self->recorded[access->dataset];
        steps->hits += kd_is_hit(access);
        steps->computations += !kd_is_hit(access);
        steps->seconds += kd_is_hit(access) ? 0 : (double)access->seconds;
        seconds += (double)access->seconds;
    }
    return seconds;
}

static void forget_recorded_steps(struct log_replay *self, uint32_t task)
{
    const struct kd_block_accesses *accesses = &self->app->accesses;
    for (size_t i = accesses->first.items[task]; i < accesses->first.items[task + 1]; i++)
        self->recorded[accesses->all.items[i].dataset] = (struct recorded_steps){0};
}

/* A step that the recorded task also took keeps its time. */
static double compute(struct log_replay *self, uint32_t stage)
{
    struct kd_block_id id = walked_block(self);
    struct recorded_steps *steps = &self->recorded[id.dataset];
    double seconds = kd_costs_seconds(&self->app->profile.costs, id.dataset, id.partition);
    if (steps->computations > 0) {
        seconds = steps->seconds / steps->computations--;
        steps->seconds -= seconds;
    }
    emit(self, KD_EVENT_COMPUTED, stage, seconds);
    kd_replayed_cluster_take_execution_memory(&self->cluster);
    if (is_persisted(self, stage) && kd_replayed_cluster_store(&self->cluster, id))
        emit(self, KD_EVENT_MISSED, stage, seconds);
    return seconds;
}

/* A block that the recorded task hit, and that no task has computed, was computed by a task that
 * the log lacks. */
static void find(struct log_replay *self, uint32_t stage)
{
    struct kd_block_id id = walked_block(self);
    enum kd_replayed_read read = kd_replayed_cluster_read(&self->cluster, id);
    const struct recorded_steps *steps = &self->recorded[id.dataset];
    if (read == KD_READ_NEVER_STORED && steps->hits > 0 && steps->computations == 0) {
        kd_replayed_cluster_store(&self->cluster, id);
        read = KD_READ_FROM_MEMORY;
    }
    if (read != KD_READ_FROM_MEMORY && read != KD_READ_FROM_DISK)
        return;
    emit(self, read == KD_READ_FROM_DISK ? KD_EVENT_DISK_HIT : KD_EVENT_HIT, stage, 0);
    kd_walk_found(&self->walk);
}

static bool run_task(struct log_replay *self, uint32_t index)
{
    const struct kd_log_task *task = &self->app->log.tasks.items[index];
    double change = -note_recorded_steps(self, index);
    double disk_seconds = self->cluster.disk_seconds;
    start_walk(self, task);
    for (enum kd_walk_step step; (step = kd_walk_next(&self->walk)) != KD_WALK_DONE;) {
        self->outcome->steps++;
        if (step == KD_WALK_TOO_LONG)
            return false;
        if (step == KD_WALK_COMPUTE)
            change += compute(self, task->stage);
        else if (is_read_from_checkpoint(self, task->stage))
            kd_walk_found(&self->walk);
        else if (is_persisted(self, task->stage))
            find(self, task->stage);
    }
    forget_recorded_steps(self, index);
    change += self->cluster.disk_seconds - disk_seconds;
    self->changes[index] = fabs(change) < 1e-6 ? 0 : change; /* Less is an error of rounding. */
    return true;
}

/* ---- The order of tasks ---- */

static bool has_cached_input(struct log_replay *self, const struct kd_log_task *task)
{
    start_walk(self, task);
    for (enum kd_walk_step step; (step = kd_walk_next(&self->walk)) < KD_WALK_DONE;) {
        if (step == KD_WALK_FIND && is_read_from_checkpoint(self, task->stage))
            kd_walk_found(&self->walk);
        else if (step == KD_WALK_FIND && is_persisted(self, task->stage) &&
                 kd_replayed_cluster_has(&self->cluster, walked_block(self)))
            return true;
    }
    return false;
}

/* Spark first launches the tasks whose input is cached, so on each executor they take the earliest
 * of the stage's recorded launches. Until a block has been turned away, the order is as recorded.
 */
static void order_by_locality(struct log_replay *self, uint32_t stage)
{
    const struct kd_timeline *timeline = &self->app->timeline;
    struct kd_span range = timeline->stages[stage].tasks;
    kd_heap launches = {0};
    kd_heap tasks = {0};
    for (uint32_t i = range.first; i < range.end; i++) {
        const struct kd_log_task *task = &self->app->log.tasks.items[timeline->by_stage[i]];
        kd_heap_push(&launches, task->executor, i);
        kd_heap_push(&tasks, task->executor + (has_cached_input(self, task) ? 0 : 0.5), i);
    }
    while (launches.count > 0)
        self->task_of_launch[timeline->by_stage[kd_heap_pop(&launches).index]] =
            timeline->by_stage[kd_heap_pop(&tasks).index];
    free(launches.items);
    free(tasks.items);
}

/* Stages can overlap, so a dataset is dropped once every earlier stage has launched its tasks. */
static void schedule_unpersists(struct log_replay *self)
{
    const struct kd_log *log = &self->app->log;
    uint32_t *launches_before = kd_alloc_zeroed(log->stages.count + 1, sizeof *launches_before);
    for (uint32_t i = 0; i < log->tasks.count; i++)
        launches_before[log->tasks.items[self->app->timeline.by_start[i]].stage + 1] = i + 1;
    for (size_t i = 0; i < log->stages.count; i++)
        launches_before[i + 1] = KD_MAX(launches_before[i + 1], launches_before[i]);
    for (uint32_t i = 0; i < self->app->datasets.count; i++) {
        const struct kd_persistence *persistence = &self->config->persistence[i];
        if (persistence->unpersisted_span.first > 0)
            kd_heap_push(&self->unpersists, launches_before[persistence->unpersisted_span.first],
                         i);
        if (persistence->end < log->stages.count)
            kd_heap_push(&self->unpersists, launches_before[persistence->end], i);
    }
    free(launches_before);
}

static bool launch(struct log_replay *self, uint32_t position)
{
    const struct kd_timeline *timeline = &self->app->timeline;
    uint32_t index = timeline->by_start[position];
    const struct kd_log_task *recorded = &self->app->log.tasks.items[index];
    kd_replayed_cluster_end_tasks(&self->cluster, recorded->start_seconds);
    while (self->unpersists.count > 0 && self->unpersists.items[0].key <= position)
        kd_replayed_cluster_unpersist(&self->cluster, kd_heap_pop(&self->unpersists).index);
    while (self->removals.count > 0 && self->removals.items[0].key <= recorded->start_seconds)
        kd_replayed_cluster_remove(&self->cluster, kd_heap_pop(&self->removals).index);
    const struct kd_counts *counts = &self->outcome->counts;
    if (counts->evictions + counts->refusals > 0 &&
        timeline->by_stage[timeline->stages[recorded->stage].tasks.first] == index)
        order_by_locality(self, recorded->stage);
    uint32_t task = self->task_of_launch[index];
    kd_replayed_cluster_start_task(&self->cluster, recorded,
                                   self->app->log.tasks.items[task].execution_bytes);
    return run_task(self, task);
}

bool kd_log_replay(const struct kd_application *app, const struct kd_log_replay_config *config,
                   struct kd_outcome *outcome)
{
    const struct kd_log *log = &app->log;
    *outcome = (struct kd_outcome){0};
    struct log_replay self = {app, config, outcome};
    kd_replayed_cluster_init(&self.cluster, app, config, &outcome->counts);
    self.recorded = kd_alloc_zeroed(app->datasets.count, sizeof *self.recorded);
    self.task_of_launch = kd_alloc(log->tasks.count, sizeof *self.task_of_launch);
    self.changes = kd_alloc(log->tasks.count, sizeof *self.changes);
    for (uint32_t i = 0; i < log->tasks.count; i++)
        self.task_of_launch[i] = i;
    schedule_unpersists(&self);
    for (uint32_t i = 0; i < log->executors.count; i++)
        if (log->executors.items[i].was_removed)
            kd_heap_push(&self.removals, log->executors.items[i].removed_seconds, i);

    bool ok = true;
    for (uint32_t i = 0; ok && i < log->tasks.count; i++)
        ok = launch(&self, i);
    if (ok)
        outcome->seconds =
            app->timeline.busy_seconds + kd_timeline_change(&app->timeline, self.changes);
    if (ok && config->task_changes)
        memcpy(config->task_changes, self.changes, log->tasks.count * sizeof *self.changes);

    kd_replayed_cluster_free(&self.cluster);
    kd_walk_free(&self.walk);
    free(self.recorded);
    free(self.task_of_launch);
    free(self.changes);
    free(self.unpersists.items);
    free(self.removals.items);
    return ok;
}
