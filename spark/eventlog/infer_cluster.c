/* Finds a recorded run's executors, and relates their memory to Spark's settings. */
#include <math.h>

#include "spark/eventlog/steps.h"

/* No log records the disk's speed. This is typical of Spark's serialiser on a local disk. */
static const double DISK_BYTES_PER_SECOND = 200 << 20;

static bool is_broadcast_join(const struct kd_log *log, const struct kd_plan_node *node,
                              uint32_t *stage)
{
    uint32_t metric = kd_map_get(&log->metric_of_id, node->metric_id);
    if (node->kind != KD_SQL_JOIN || metric == KD_NONE)
        return false;
    *stage = log->metrics.items[metric].stage;
    return strstr(kd_names_get(&log->plans.labels, node->label), "Broadcast") != NULL;
}

/* Before Spark 4, each task of a broadcast join counts the one hash table that they all share. */
static void share_hash_tables(struct kd_application *self)
{
    struct kd_log *log = &self->log;
    bool *is_shared = kd_alloc_zeroed(log->stages.count, sizeof *is_shared);
    uint32_t stage;
    for (size_t i = 0; !log->has_granted_memory && i < log->plans.nodes.count; i++)
        if (is_broadcast_join(log, &log->plans.nodes.items[i], &stage))
            is_shared[stage] = true;
    for (size_t i = 0; i < log->tasks.count; i++)
        if (is_shared[log->tasks.items[i].stage])
            log->tasks.items[i].execution_bytes /=
                kd_timeline_slots(&self->timeline, &log->tasks.items[i]);
    free(is_shared);
}

/* Assumes that each busy core runs a task with the mean execution memory of its stage. */
static uint64_t peak_execution_bytes(const struct kd_application *self)
{
    const struct kd_timeline *timeline = &self->timeline;
    double peak = 0;
    for (size_t s = 0; s < self->log.stages.count; s++) {
        struct kd_span range = timeline->stages[s].tasks;
        double tasks = range.end - range.first;
        double bytes = 0;
        for (uint32_t i = range.first; i < range.end; i++) {
            const struct kd_log_task *task = &self->log.tasks.items[timeline->by_stage[i]];
            bytes += task->execution_bytes *
                     fmin(kd_timeline_slots(timeline, task), ceil(tasks / self->profile.executors));
        }
        peak = fmax(peak, bytes / fmax(tasks, 1));
    }
    return (uint64_t)fmin(peak, (double)self->pool_bytes);
}

/* Returns how many of the task's accesses are of persisted blocks, on the heap or off it. */
static size_t count_cached(const struct kd_application *self, size_t task, bool is_off_heap)
{
    size_t count = 0;
    const size_t *first = self->accesses.first.items;
    for (size_t i = first[task]; i < first[task + 1]; i++) {
        const struct kd_log_rdd *rdd =
            self->datasets.items[self->accesses.all.items[i].dataset].rdd;
        count += rdd->uses_memory && rdd->is_off_heap == is_off_heap;
    }
    return count;
}

/* The pool is that of the largest executor that cached anything, or else of the largest of all. */
static void find_pool(struct kd_application *self)
{
    const struct kd_log *log = &self->log;
    size_t on_heap = 0;
    size_t off_heap = 0;
    for (size_t i = 0; i < log->tasks.count; i++) {
        on_heap += count_cached(self, i, false);
        off_heap += count_cached(self, i, true);
    }
    self->caches_off_heap = off_heap > on_heap;
    for (size_t i = 0; i < log->tasks.count; i++) {
        if (on_heap + off_heap > 0 && count_cached(self, i, self->caches_off_heap) == 0)
            continue;
        const struct kd_log_task *task = &log->tasks.items[i];
        const struct kd_log_executor *executor = &log->executors.items[task->executor];
        double bytes = self->caches_off_heap ? executor->off_heap_bytes : executor->pool_bytes;
        if ((uint64_t)bytes > self->pool_bytes) {
            self->pool_bytes = (uint64_t)bytes;
            self->has_resource_profile = executor->has_own_profile;
        }
        self->caching_executors =
            KD_MAX(self->caching_executors, log->stages.items[task->stage].live_executors);
    }
    if (self->caching_executors == 0 || self->caching_executors > self->profile.executors)
        self->caching_executors = self->profile.executors;
}

void kd_infer_cluster(struct kd_application *self)
{
    const struct kd_log *log = &self->log;
    uint32_t executors = 0;
    for (size_t i = 0; i < log->executors.count; i++) {
        if (!log->executors.items[i].has_run_task)
            continue;
        executors++;
        self->is_local = log->executors.items[i].is_driver;
    }
    uint32_t cores = 1;
    for (size_t i = 0; i < log->tasks.count; i++)
        cores = KD_MAX(cores, kd_timeline_slots(&self->timeline, &log->tasks.items[i]));
    if (log->peak_executors > 0)
        executors = KD_MIN(executors, log->peak_executors);
    self->profile.executors = KD_MIN(executors, (uint32_t)KD_MAX_SIMULATED_EXECUTORS);
    self->profile.cores = KD_MIN(cores, (uint32_t)KD_MAX_SIMULATED_CORES);
    find_pool(self);
    share_hash_tables(self);
    self->execution_bytes = self->caches_off_heap ? 0 : peak_execution_bytes(self);
    self->profile.costs.disk.read_seconds_per_byte = 1 / DISK_BYTES_PER_SECOND;
    self->profile.costs.disk.write_seconds_per_byte = 1 / DISK_BYTES_PER_SECOND;
}

static bool is_version(const struct kd_log *log, const char *start)
{
    return log->version && strncmp(log->version, start, strlen(start)) == 0;
}

double kd_application_storage_fraction(const struct kd_application *self)
{
    const struct kd_log_settings *settings = &self->log.settings;
    return settings->has_storage_fraction ? fmin(settings->storage_fraction, 1) : 0.5;
}

uint64_t kd_application_storage_bytes(const struct kd_application *self)
{
    double protected_bytes = (double)self->pool_bytes * kd_application_storage_fraction(self);
    return KD_MAX(self->pool_bytes - self->execution_bytes, (uint64_t)protected_bytes);
}

const char *kd_application_heap_setting(const struct kd_application *self)
{
    if (self->caches_off_heap)
        return "spark.memory.offHeap.size";
    return self->is_local ? "spark.driver.memory" : "spark.executor.memory";
}

uint64_t kd_application_heap_mib(const struct kd_application *self, uint64_t storage_bytes)
{
    /* A JVM can use less heap than it is given: up to a ninth less, depending on its collector. */
    const double max_heap_ratio = 1.125;
    const double min_mib = 512;
    const struct kd_log_settings *settings = &self->log.settings;
    if (self->caches_off_heap)
        return (storage_bytes >> 20) + 1;
    double reserved = 300 << 20;
    double fraction = is_version(&self->log, "1.6") ? 0.75 : 0.6;
    if (is_version(&self->log, "1.4") || is_version(&self->log, "1.5")) {
        reserved = 0;
        fraction = 0.6 * 0.9;
    } else if (settings->memory_fraction > 0) {
        fraction = settings->memory_fraction;
    }
    double given = self->is_local ? settings->driver_heap_bytes : settings->executor_heap_bytes;
    double heap_ratio = given / ((double)self->pool_bytes / fraction + reserved);
    if (!(heap_ratio > 0.99 && heap_ratio < 1.25))
        heap_ratio = max_heap_ratio;
    uint64_t pool = storage_bytes + self->execution_bytes;
    /* If the recorded pool has that much storage, the tasks can spill as they did in the log. */
    if (storage_bytes <= kd_application_storage_bytes(self))
        pool = KD_MIN(pool, self->pool_bytes);
    double mib = ((double)pool / fraction + reserved) * heap_ratio / (1 << 20);
    return (uint64_t)KD_MAX(ceil(mib), min_mib);
}
