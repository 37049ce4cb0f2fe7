/* The contents of a Spark event log, before anything is estimated. */
#ifndef KD_SPARK_EVENTLOG_LOG_H
#define KD_SPARK_EVENTLOG_LOG_H

#include "base/names.h"
#include "scheduler/dag.h"
#include "spark/eventlog/sql_plan.h"
#include "text/text.h"

/* Spark's named storage levels keep up to this many copies of a block. */
enum {
    KD_MAX_REPLICAS = 3
};

struct kd_log_parent {
    uint32_t id;
    bool is_in_stage; /* false if the child reads it through a shuffle */
};

/* A point in the run is the number of stages that had been submitted by then. */
struct kd_log_rdd {
    uint32_t id;
    char *name;
    char *call_site; /* in Spark's short form, "map at App.scala:11" */
    uint32_t partitions;
    uint32_t first_parent; /* the range of `parents` that it had before any checkpoint */
    uint32_t parent_end;
    bool uses_memory;
    bool uses_disk;
    bool is_off_heap;
    bool is_serialized;
    uint32_t replication;
    bool is_cached_dataframe;
    bool is_local_checkpoint;    /* its blocks are its only copy */
    bool was_unpersisted_unused; /* the unpersist came before any job had used it */
    /* The time before a late persist, or between an unpersist and a second persist. */
    struct kd_span unpersisted_span;
    uint32_t unpersisted_at; /* for good, or KD_NONE */
    uint32_t checkpointed_at;
};

/* An SQL execution: one action on a DataFrame, or one statement. */
struct kd_log_query {
    uint32_t id;
    char *description; /* its call site, unless the program or an SQL shell set another */
    char *target;      /* the path or table that it writes, or NULL */
    char *plan;        /* the latest plan's JSON, until the query ends and it is parsed */
    double start_seconds;
    double end_seconds;
};

struct kd_log_job {
    uint32_t id;
    uint32_t query; /* an index, or KD_NONE */
    uint32_t batch; /* of a streaming query, or 0 */
    bool has_failed;
    double start_seconds; /* each is 0 if it is not recorded */
    double end_seconds;
};

/* A stage, with all of its attempts. */
struct kd_log_stage {
    uint32_t job; /* an index, or KD_NONE if the job's start is missing */
    uint32_t rdd; /* the index of its last RDD */
    char *name;
    char *user_site;    /* the innermost line of the user's program on its stack, or NULL */
    bool is_in_library; /* a library, such as MLlib, made it */
    double task_cpus;
    uint32_t missing_tasks; /* it succeeded, but the log lacks the end of this many tasks */
    bool has_completed;
    bool writes_shuffle;
    /* The rest sums up the tasks that succeeded. */
    uint32_t task_count;
    uint32_t live_executors; /* the most at the end of any task */
    double start_seconds;
    double end_seconds;
    double task_seconds;
    double longest_task_seconds;
};

/* A task that succeeded. */
struct kd_log_task {
    uint32_t stage; /* an index, not an id */
    uint32_t partition;
    uint32_t executor;   /* an index, not an id */
    uint32_t update_end; /* the number of block updates before the task ended */
    double start_seconds;
    double end_seconds;
    double run_seconds;     /* without the time to launch the task and return its result */
    double cpu_seconds;     /* of the task's own thread, or 0 if it is not recorded */
    double execution_bytes; /* its peak */
    double input_bytes;     /* from both files and cached blocks */
    double shuffle_read_bytes;
    double shuffle_write_bytes;
    double shuffle_write_seconds;
};

struct kd_log_update {
    uint32_t rdd_id;
    uint32_t partition;
    uint32_t executor; /* an index, or KD_NONE for that of the next task to end */
    bool is_in_memory;
    bool is_on_disk;
    double bytes;
};

struct kd_log_counts {
    uint64_t applications;
    uint64_t jobs;
    uint64_t stages_completed;
    uint64_t tasks_ended;
    uint64_t datasets;
    uint64_t persisted_datasets;
    uint64_t unpersists;
    uint64_t jobs_without_start;
    uint64_t jobs_without_query; /* that name an SQL execution which the log lacks */
    uint64_t tasks_without_stage;
    uint64_t bad_lines;
    uint64_t long_lines;
};

/* None of the text of Spark's settings is kept, because it can hold secrets. 0 is unset. */
struct kd_log_settings {
    double memory_fraction;
    double storage_fraction;
    bool has_storage_fraction; /* which can be 0 */
    double executor_heap_bytes;
    double driver_heap_bytes;
    double task_cpus;
    bool has_plugin; /* kindling's */
    bool has_dynamic_allocation;
};

struct kd_log_executor {
    bool is_driver;
    bool is_alive;
    bool has_run_task;
    bool has_own_profile; /* a resource profile, and not the application, sets its size */
    bool was_removed;
    uint32_t cores;
    uint32_t removed_after_tasks; /* the number of tasks that had ended by then */
    double removed_seconds;
    double pool_bytes; /* on the heap */
    double off_heap_bytes;
};

/* The total of an SQL metric in the first stage that changed it. */
struct kd_log_metric {
    uint32_t stage;
    double value;
};

/* Starts as all zeros. */
struct kd_log {
    char *name;    /* or NULL */
    char *version; /* or NULL */
    bool has_ended;
    bool lacks_lineage;
    bool is_python;
    bool has_granted_memory; /* or else a task's execution memory includes broadcast hash tables */
    double start_seconds;    /* of the application */
    double end_seconds;
    struct kd_log_counts counts;
    struct kd_log_settings settings;
    uint32_t live_executors;
    uint32_t peak_executors;

    KD_VECTOR(struct kd_log_rdd) rdds;
    KD_VECTOR(struct kd_log_parent) parents;
    KD_VECTOR(struct kd_log_stage) stages;   /* in order of submission */
    KD_VECTOR(struct kd_log_task) tasks;     /* in order of completion */
    KD_VECTOR(struct kd_log_update) updates; /* of RDD blocks, from events and task metrics */
    KD_VECTOR(struct kd_log_executor) executors;
    KD_VECTOR(struct kd_log_job) jobs;
    KD_VECTOR(struct kd_log_query) queries;
    KD_VECTOR(struct kd_log_metric) metrics;
    KD_VECTOR(double) profile_task_cpus;
    struct kd_sql_plans plans;
    struct kd_map rdd_of_id;
    struct kd_map stage_of_id;
    struct kd_map job_of_id;
    struct kd_map job_of_stage_id;
    struct kd_map query_of_id;
    struct kd_map metric_of_id;
    struct kd_map profile_of_id;
    struct kd_map unused_rdd_ids; /* those that were unpersisted before any job listed them */
    struct kd_names executor_ids;
    struct kd_names user_files; /* the source files on the stages' stacks */
    struct kd_names library_files;
};

void kd_log_free(struct kd_log *self);

/* Parses one line, which ends in a zero byte. Returns false if it is not a complete event. */
bool kd_log_add_event(struct kd_log *self, const char *line);
/* Parses the plans of the queries that never ended. Call it after the last event. */
void kd_log_finish_queries(struct kd_log *self);

/* Returns whether the text starts with a Spark event. */
bool kd_log_is_recognised(const char *text);
/* Both warn about damaged lines. A folder holds a rolling log from Spark or from Databricks. */
bool kd_log_read_file(struct kd_log *self, struct kd_text *file, const char *path,
                      struct kd_error *error);
bool kd_log_read_folder(struct kd_log *self, const char *path, struct kd_error *error);

#endif
