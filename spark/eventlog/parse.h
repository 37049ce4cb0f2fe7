/* Parsers for Spark's events and their parts. parse_events.c lists the event that each handles. */
#ifndef KD_SPARK_EVENTLOG_PARSE_H
#define KD_SPARK_EVENTLOG_PARSE_H

#include "spark/eventlog/log.h"
#include "text/json_object.h"

/* Finds the event's fields, and gives false if the event is damaged. */
#define KD_READ_FIELDS(event, ...)                                                                 \
    (kd_json_read_object(event, KD_JSON_FIELDS(__VA_ARGS__)), kd_json_ok(event))

/* Reads an id, an index or a count, which Spark holds in an Int. */
uint32_t kd_log_int(struct kd_json_cursor *value, uint32_t fallback);
/* Converts milliseconds to seconds. An absent value is 0. */
double kd_log_seconds(struct kd_json_cursor *milliseconds);
/* Returns a copy of a text for a report: printable, of bounded length, and without passwords. */
char *kd_log_label(const char *text);

typedef void kd_event_handler(struct kd_log *self, struct kd_json_cursor *event);

/* parse_application.c */
kd_event_handler kd_on_log_start, kd_on_application_start, kd_on_application_end, kd_on_environment,
    kd_on_resource_profile, kd_on_executor_added, kd_on_executor_removed, kd_on_block_manager_added;
/* Returns the executor's index, after adding it if it is new. */
uint32_t kd_log_executor_named(struct kd_log *self, struct kd_json_cursor id);

/* parse_stages.c */
kd_event_handler kd_on_job_start, kd_on_job_end, kd_on_stage_submitted, kd_on_stage_completed,
    kd_on_unpersist;

/* parse_tasks.c */
kd_event_handler kd_on_task_end, kd_on_block_updated;

/* parse_queries.c */
kd_event_handler kd_on_query_start, kd_on_query_update, kd_on_query_end;

#endif
