/* Parses the events about the application as a whole: its start and end, settings and executors. */
#include <ctype.h>
#include <strings.h>

#include "base/units.h"
#include "spark/eventlog/parse.h"

void kd_on_log_start(struct kd_log *self, struct kd_json_cursor *event)
{
    struct kd_json_cursor version = {0};
    if (KD_READ_FIELDS(event, {"Spark Version", &version}) && !self->version)
        self->version = kd_log_label(kd_json_text(version));
}

void kd_on_application_start(struct kd_log *self, struct kd_json_cursor *event)
{
    struct kd_json_cursor name = {0};
    struct kd_json_cursor ms = {0};
    if (!KD_READ_FIELDS(event, {"App Name", &name}, {"Timestamp", &ms}))
        return;
    self->counts.applications++;
    free(self->name);
    self->name = kd_log_label(kd_json_text(name));
    self->start_seconds = kd_log_seconds(&ms);
}

void kd_on_application_end(struct kd_log *self, struct kd_json_cursor *event)
{
    struct kd_json_cursor ms = {0};
    self->has_ended = KD_READ_FIELDS(event, {"Timestamp", &ms});
    self->end_seconds = kd_log_seconds(&ms);
}

/* ---- Settings ---- */

/* Leaves `number` as it is unless the setting is a plausible number. */
static bool parse_number_setting(struct kd_json_cursor value, double least, double *number)
{
    const char *text = kd_json_string(&value);
    double parsed;
    if (!kd_parse_number(text, strlen(text), &parsed) || parsed < least || parsed > 1e6)
        return false;
    *number = parsed;
    return true;
}

/* A heap size without a unit is in MiB. */
static void parse_heap_setting(struct kd_json_cursor *value, void *bytes)
{
    const char *text = kd_json_string(value);
    struct kd_size size;
    if (*text && kd_size_parse(text, &size, &(struct kd_error){""}) && !size.is_percent)
        *(double *)bytes =
            (double)size.bytes * (isdigit((unsigned char)text[strlen(text) - 1]) ? 0x1p20 : 1);
}

void kd_on_environment(struct kd_log *self, struct kd_json_cursor *event)
{
    struct kd_log_settings *to = &self->settings;
    struct {
        struct kd_json_cursor memory_fraction, storage_fraction, task_cpus, plugins, is_dynamic;
    } keys = {0};
    struct kd_json_field *properties = KD_JSON_FIELDS(
        {"spark.memory.fraction", &keys.memory_fraction},
        {"spark.memory.storageFraction", &keys.storage_fraction},
        {"spark.task.cpus", &keys.task_cpus}, {"spark.plugins", &keys.plugins},
        {"spark.dynamicAllocation.enabled", &keys.is_dynamic},
        {"spark.executor.memory", .read = parse_heap_setting, &to->executor_heap_bytes},
        {"spark.driver.memory", .read = parse_heap_setting, &to->driver_heap_bytes});
    if (!KD_READ_FIELDS(event, {"Spark Properties", .read = kd_json_read_object, properties}))
        return;
    parse_number_setting(keys.memory_fraction, 1e-6, &to->memory_fraction);
    parse_number_setting(keys.task_cpus, 1e-6, &to->task_cpus);
    to->has_storage_fraction |=
        parse_number_setting(keys.storage_fraction, 0, &to->storage_fraction);
    to->has_plugin |= strstr(kd_json_text(keys.plugins), "kindling.spark.KindlingPlugin") != NULL;
    to->has_dynamic_allocation |= strcasecmp(kd_json_text(keys.is_dynamic), "true") == 0;
}

void kd_on_resource_profile(struct kd_log *self, struct kd_json_cursor *event)
{
    struct kd_json_cursor id = {0};
    struct kd_json_cursor cpus = {0};
    struct kd_json_field *requests = KD_JSON_FIELDS({"cpus", KD_JSON_NESTED({"Amount", &cpus})});
    if (!KD_READ_FIELDS(event, {"Resource Profile Id", &id},
                        {"Task Resource Requests", .read = kd_json_read_object, requests}))
        return;
    kd_map_put(&self->profile_of_id, kd_log_int(&id, 0), (uint32_t)self->profile_task_cpus.count);
    KD_PUSH(self->profile_task_cpus, kd_json_nonnegative(&cpus, 0));
}

/* ---- Executors ---- */

uint32_t kd_log_executor_named(struct kd_log *self, struct kd_json_cursor id)
{
    const char *name = kd_json_string(&id);
    uint32_t index = kd_names_add(&self->executor_ids, name, strlen(name));
    if (index == self->executors.count)
        KD_PUSH(self->executors, (struct kd_log_executor){strstr(name, "driver") != NULL});
    return index;
}

static struct kd_log_executor *executor_named(struct kd_log *self, struct kd_json_cursor id)
{
    uint32_t index = kd_log_executor_named(self, id);
    return &self->executors.items[index];
}

static void set_alive(struct kd_log *self, struct kd_log_executor *executor, bool is_alive)
{
    if (executor->is_driver || executor->is_alive == is_alive)
        return;
    executor->is_alive = is_alive;
    self->live_executors = is_alive ? self->live_executors + 1 : self->live_executors - 1;
    self->peak_executors = KD_MAX(self->peak_executors, self->live_executors);
}

void kd_on_executor_added(struct kd_log *self, struct kd_json_cursor *event)
{
    struct kd_json_cursor id = {0};
    struct kd_json_cursor cores = {0};
    struct kd_json_cursor profile = {0};
    if (!KD_READ_FIELDS(event, {"Executor ID", &id},
                        {"Executor Info", KD_JSON_NESTED({"Total Cores", &cores},
                                                         {"Resource Profile Id", &profile})}))
        return;
    struct kd_log_executor *executor = executor_named(self, id);
    executor->cores = kd_log_int(&cores, 0);
    executor->has_own_profile = kd_log_int(&profile, 0) != 0;
    set_alive(self, executor, true);
}

void kd_on_executor_removed(struct kd_log *self, struct kd_json_cursor *event)
{
    struct kd_json_cursor id = {0};
    struct kd_json_cursor ms = {0};
    if (!KD_READ_FIELDS(event, {"Executor ID", &id}, {"Timestamp", &ms}))
        return;
    struct kd_log_executor *executor = executor_named(self, id);
    set_alive(self, executor, false);
    if (executor->was_removed)
        return;
    executor->was_removed = true;
    executor->removed_after_tasks = (uint32_t)self->tasks.count;
    executor->removed_seconds = kd_log_seconds(&ms);
    if (executor->removed_seconds == 0 && self->tasks.count > 0)
        executor->removed_seconds = KD_LAST(self->tasks).end_seconds;
}

void kd_on_block_manager_added(struct kd_log *self, struct kd_json_cursor *event)
{
    struct {
        struct kd_json_cursor id, memory, heap, off_heap;
    } keys = {0};
    if (!KD_READ_FIELDS(event, {"Block Manager ID", KD_JSON_NESTED({"Executor ID", &keys.id})},
                        {"Maximum Memory", &keys.memory}, {"Maximum Onheap Memory", &keys.heap},
                        {"Maximum Offheap Memory", &keys.off_heap}))
        return;
    struct kd_log_executor *executor = executor_named(self, keys.id);
    double heap_bytes = kd_json_nonnegative(&keys.heap, 0);
    executor->pool_bytes = heap_bytes > 0 ? heap_bytes : kd_json_nonnegative(&keys.memory, 0);
    executor->off_heap_bytes = kd_json_nonnegative(&keys.off_heap, 0);
}
