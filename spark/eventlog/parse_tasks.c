/* Parses the ends of tasks, and the updates of the blocks that they store and evict. */
#include <math.h>

#include "base/units.h"
#include "spark/eventlog/parse.h"

/* ---- Blocks ---- */

/* An update has the same fields in an event and in task metrics, where "Status" wraps some. */
static void parse_update(struct kd_json_cursor *value, void *log)
{
    struct kd_log *self = log;
    struct {
        struct kd_json_cursor id, executor, in_memory, on_disk, memory_bytes, disk_bytes;
    } keys = {0};
    struct kd_json_field *level =
        KD_JSON_FIELDS({"Use Memory", &keys.in_memory}, {"Use Disk", &keys.on_disk});
    struct kd_json_field *status =
        KD_JSON_FIELDS({"Storage Level", .read = kd_json_read_object, level},
                       {"Memory Size", &keys.memory_bytes}, {"Disk Size", &keys.disk_bytes});
    kd_json_read_object(
        value, KD_JSON_FIELDS({"Block ID", &keys.id},
                              {"Block Manager ID", KD_JSON_NESTED({"Executor ID", &keys.executor})},
                              {"Status", .read = kd_json_read_object, status}, status[0], status[1],
                              status[2]));
    const char *name = kd_json_string(&keys.id);
    const char *split = strncmp(name, "rdd_", 4) == 0 ? strchr(name + 4, '_') : NULL;
    uint64_t rdd_id;
    uint64_t partition;
    if (!split || !kd_parse_integer(name + 4, (size_t)(split - name - 4), &rdd_id) ||
        !kd_parse_integer(split + 1, strlen(split + 1), &partition) ||
        (rdd_id | partition) > INT32_MAX)
        return;
    struct kd_log_update update = {.rdd_id = (uint32_t)rdd_id, .partition = (uint32_t)partition};
    update.executor = keys.executor.at ? kd_log_executor_named(self, keys.executor) : KD_NONE;
    update.is_in_memory = kd_json_boolean(&keys.in_memory, false);
    update.is_on_disk = kd_json_boolean(&keys.on_disk, false);
    update.bytes = kd_json_nonnegative(&keys.memory_bytes, 0);
    if (!update.is_in_memory && update.bytes == 0)
        update.bytes = kd_json_nonnegative(&keys.disk_bytes, 0);
    KD_PUSH(self->updates, update);
}

static void parse_updates(struct kd_json_cursor *value, void *log)
{
    for (kd_json_enter_array(value); kd_json_next_item(value);)
        parse_update(value, log);
}

void kd_on_block_updated(struct kd_log *self, struct kd_json_cursor *event)
{
    KD_READ_FIELDS(event, {"Block Updated Info", .read = parse_update, self});
}

/* ---- Tasks ---- */

static void add_task(struct kd_log *self, struct kd_log_task task, bool writes_shuffle)
{
    struct kd_log_stage *stage = &self->stages.items[task.stage];
    stage->missing_tasks -= stage->missing_tasks > 0;
    if (task.partition >= self->rdds.items[stage->rdd].partitions)
        return;
    if (task.start_seconds == 0) /* The launch time was not recorded. */
        task.start_seconds = task.end_seconds - task.run_seconds;
    task.end_seconds = KD_MAX(task.end_seconds, task.start_seconds + task.run_seconds);
    task.update_end = (uint32_t)self->updates.count;
    KD_PUSH(self->tasks, task);
    self->executors.items[task.executor].has_run_task = true;
    if (stage->task_count == 0 || task.start_seconds < stage->start_seconds)
        stage->start_seconds = task.start_seconds;
    double seconds = task.end_seconds - task.start_seconds;
    stage->end_seconds = KD_MAX(stage->end_seconds, task.end_seconds);
    stage->task_seconds += seconds;
    stage->longest_task_seconds = KD_MAX(stage->longest_task_seconds, seconds);
    stage->task_count++;
    stage->live_executors = KD_MAX(stage->live_executors, self->live_executors);
    stage->writes_shuffle = writes_shuffle;
}

void kd_on_task_end(struct kd_log *self, struct kd_json_cursor *event)
{
    struct {
        struct kd_json_cursor stage_id, attempt, type, reason, index, partition, executor;
        struct kd_json_cursor launch_ms, finish_ms, run_ms, cpu_ns, shuffle_write_ns, written_bytes;
        struct kd_json_cursor peak_bytes, granted_bytes, input_bytes, local_bytes, remote_bytes;
    } keys = {0};
    struct kd_json_field *info = KD_JSON_FIELDS(
        {"Index", &keys.index}, {"Partition ID", &keys.partition}, {"Executor ID", &keys.executor},
        {"Launch Time", &keys.launch_ms}, {"Finish Time", &keys.finish_ms});
    struct kd_json_field *metrics = KD_JSON_FIELDS(
        {"Executor Run Time", &keys.run_ms}, {"Executor CPU Time", &keys.cpu_ns},
        {"Peak Execution Memory", &keys.peak_bytes},
        {"Peak On Heap Execution Memory", &keys.granted_bytes},
        {"Input Metrics", KD_JSON_NESTED({"Bytes Read", &keys.input_bytes})},
        {"Shuffle Read Metrics", KD_JSON_NESTED({"Local Bytes Read", &keys.local_bytes},
                                                {"Remote Bytes Read", &keys.remote_bytes})},
        {"Shuffle Write Metrics", KD_JSON_NESTED({"Shuffle Write Time", &keys.shuffle_write_ns},
                                                 {"Shuffle Bytes Written", &keys.written_bytes})},
        {"Updated Blocks", .read = parse_updates, self});
    if (!KD_READ_FIELDS(event, {"Stage ID", &keys.stage_id}, {"Stage Attempt ID", &keys.attempt},
                        {"Task Type", &keys.type},
                        {"Task End Reason", KD_JSON_NESTED({"Reason", &keys.reason})},
                        {"Task Info", .read = kd_json_read_object, info},
                        {"Task Metrics", .read = kd_json_read_object, metrics}))
        return;
    struct kd_log_task task = {.partition = kd_log_int(&keys.partition, KD_NONE)};
    task.stage = kd_map_get(&self->stage_of_id, kd_log_int(&keys.stage_id, KD_NONE));
    /* Before Spark 3.3 a task has only an index, which is its partition in the first attempt. */
    if (task.partition == KD_NONE && kd_log_int(&keys.attempt, 0) == 0)
        task.partition = kd_log_int(&keys.index, KD_NONE);
    task.start_seconds = kd_log_seconds(&keys.launch_ms);
    task.end_seconds = kd_log_seconds(&keys.finish_ms);
    task.run_seconds = kd_log_seconds(&keys.run_ms);
    task.shuffle_write_bytes = kd_json_nonnegative(&keys.written_bytes, 0);
    task.shuffle_write_seconds = kd_json_nonnegative(&keys.shuffle_write_ns, 0) / 1e9;
    task.cpu_seconds = kd_json_nonnegative(&keys.cpu_ns, 0) / 1e9;
    /* Only Spark 4 records the execution memory that was granted. The older figure includes the
     * 5 MiB that a sorter or hash map uses before it requests any. */
    double peak_bytes = fmax(kd_json_nonnegative(&keys.peak_bytes, 0) - (5 << 20), 0);
    task.execution_bytes = kd_json_nonnegative(&keys.granted_bytes, peak_bytes);
    self->has_granted_memory |= keys.granted_bytes.at != NULL;
    task.input_bytes = kd_json_nonnegative(&keys.input_bytes, 0);
    task.shuffle_read_bytes =
        kd_json_nonnegative(&keys.local_bytes, 0) + kd_json_nonnegative(&keys.remote_bytes, 0);
    self->counts.tasks_ended += kd_json_ok(event);
    self->counts.tasks_without_stage += task.stage == KD_NONE;
    if (task.stage == KD_NONE || strcmp(kd_json_text(keys.reason), "Success") != 0)
        return;
    task.executor = kd_log_executor_named(self, keys.executor);
    add_task(self, task, strcmp(kd_json_text(keys.type), "ShuffleMapTask") == 0);
}
