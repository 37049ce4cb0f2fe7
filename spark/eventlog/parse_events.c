/* Passes each line of an event log to the function that parses its event. */
#include "spark/eventlog/parse.h"

#define SQL_EVENT "org.apache.spark.sql.execution.ui.SparkListener"

static const struct {
    const char *name;
    kd_event_handler *handle;
} handlers[] = {
    {"SparkListenerTaskEnd", kd_on_task_end},
    {"SparkListenerBlockUpdated", kd_on_block_updated},
    {"SparkListenerStageSubmitted", kd_on_stage_submitted},
    {"SparkListenerStageCompleted", kd_on_stage_completed},
    {"SparkListenerJobStart", kd_on_job_start},
    {"SparkListenerJobEnd", kd_on_job_end},
    {SQL_EVENT "SQLExecutionStart", kd_on_query_start},
    {SQL_EVENT "SQLAdaptiveExecutionUpdate", kd_on_query_update},
    {SQL_EVENT "SQLExecutionEnd", kd_on_query_end},
    {"SparkListenerResourceProfileAdded", kd_on_resource_profile},
    {"SparkListenerUnpersistRDD", kd_on_unpersist},
    {"SparkListenerExecutorAdded", kd_on_executor_added},
    {"SparkListenerExecutorRemoved", kd_on_executor_removed},
    {"SparkListenerBlockManagerAdded", kd_on_block_manager_added},
    {"SparkListenerEnvironmentUpdate", kd_on_environment},
    {"SparkListenerApplicationStart", kd_on_application_start},
    {"SparkListenerApplicationEnd", kd_on_application_end},
    {"SparkListenerLogStart", kd_on_log_start},
    {"DBCEventLoggingListenerMetadata", kd_on_log_start},
};

/* Spark writes the event's name first, but a tool that sorts keys may have moved it. */
static const char *event_name(struct kd_json_cursor event)
{
    return kd_json_text(kd_json_find(event, "Event"));
}

bool kd_log_is_recognised(const char *text)
{
    struct kd_json_reader json = {text};
    bool has_name = *event_name(kd_json_root(&json));
    kd_json_reader_free(&json);
    return has_name;
}

bool kd_log_add_event(struct kd_log *self, const char *line)
{
    struct kd_json_reader json = {line};
    struct kd_json_cursor event = kd_json_root(&json);
    const char *name = event_name(event);
    bool has_name = *name;
    size_t i = 0;
    while (i < KD_COUNT(handlers) && strcmp(handlers[i].name, name) != 0)
        i++;
    if (i < KD_COUNT(handlers))
        handlers[i].handle(self, &event);
    else
        kd_json_skip(&event);
    kd_json_expect_end(&event);
    kd_json_reader_free(&json);
    return has_name && kd_json_ok(&event);
}

void kd_log_free(struct kd_log *self)
{
    for (size_t i = 0; i < self->rdds.count; i++) {
        free(self->rdds.items[i].name);
        free(self->rdds.items[i].call_site);
    }
    for (size_t i = 0; i < self->stages.count; i++) {
        free(self->stages.items[i].name);
        free(self->stages.items[i].user_site);
    }
    for (size_t i = 0; i < self->queries.count; i++) {
        free(self->queries.items[i].description);
        free(self->queries.items[i].target);
        free(self->queries.items[i].plan);
    }
    free(self->name);
    free(self->version);
    free(self->rdds.items);
    free(self->parents.items);
    free(self->stages.items);
    free(self->tasks.items);
    free(self->updates.items);
    free(self->executors.items);
    free(self->jobs.items);
    free(self->queries.items);
    free(self->metrics.items);
    free(self->profile_task_cpus.items);
    kd_sql_plans_free(&self->plans);
    kd_map_free(&self->rdd_of_id);
    kd_map_free(&self->stage_of_id);
    kd_map_free(&self->job_of_id);
    kd_map_free(&self->job_of_stage_id);
    kd_map_free(&self->query_of_id);
    kd_map_free(&self->metric_of_id);
    kd_map_free(&self->profile_of_id);
    kd_map_free(&self->unused_rdd_ids);
    kd_names_free(&self->user_files);
    kd_names_free(&self->library_files);
    kd_names_free(&self->executor_ids);
    *self = (struct kd_log){0};
}
