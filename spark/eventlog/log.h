/* The contents of a Spark event log, before anything is estimated. */
#ifndef KD_SPARK_EVENTLOG_LOG_H
#define KD_SPARK_EVENTLOG_LOG_H

#include "base/names.h"
#include "text/text.h"

struct kd_log_parent {
    uint32_t id;
    bool is_in_stage; /* false if the child reads it through a shuffle */
};

struct kd_log_rdd {
    uint32_t id;
    char *name;
    char *call_site;
    uint32_t partitions;
    uint32_t first_parent; /* the range of `parents` that it had before any checkpoint */
    uint32_t parent_end;
    bool uses_memory;
    bool uses_disk;
    bool changed_level; /* it was persisted after its first use, or persisted again */
    /* Each is the number of stages that had been submitted by then, or KD_NONE. */
    uint32_t unpersisted_at;
    uint32_t checkpointed_at;
};

/* A stage, with all of its attempts. */
struct kd_log_stage {
    uint32_t job_id;
    uint32_t rdd; /* the index of its last RDD */
    char *name;
    bool writes_shuffle;
    /* The rest sums up the tasks that succeeded. */
    uint32_t task_count; /* the highest partition, plus one */
    double start_seconds;
    double end_seconds;
    double task_seconds;
    double longest_task_seconds;
    double execution_bytes; /* the sum of the tasks' peaks */
};

/* A task that succeeded. */
struct kd_log_task {
    uint32_t stage; /* an index, not an id */
    uint32_t partition;
    uint32_t executor;   /* an index, not an id */
    uint32_t update_end; /* the number of block updates before the task ended */
    double start_seconds;
    double end_seconds;
    double run_seconds; /* without the time to launch the task and return its result */
    double input_bytes; /* from both files and cached blocks */
    double shuffle_read_bytes;
    double shuffle_write_bytes;
    double shuffle_write_seconds;
};

struct kd_log_update {
    uint32_t rdd_id;
    uint32_t partition;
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
    uint64_t bad_lines;
    uint64_t long_lines;
};

/* Only numbers are read from Spark's settings, because their text can hold secrets. 0 is unset. */
struct kd_log_settings {
    double memory_fraction;
    double storage_fraction;
    double executor_heap_bytes;
    double driver_heap_bytes;
    double task_cpus;
};

struct kd_log_executor {
    bool is_driver;
    bool is_alive;
    bool has_run_task;
    uint32_t cores;
    double pool_bytes;
};

/* Starts as all zeros. */
struct kd_log {
    char *name;    /* or NULL */
    char *version; /* or NULL */
    bool has_ended;
    bool lacks_lineage;
    double start_seconds; /* of the application */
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
    struct kd_map rdd_of_id;
    struct kd_map stage_of_id;
    struct kd_map job_id_of_stage_id;
    struct kd_names executor_ids;
};

void kd_log_free(struct kd_log *self);

/* Parses one line, which ends in a zero byte. Returns false if it is not a complete event. */
bool kd_log_add_event(struct kd_log *self, const char *line);

/* Returns whether the text starts with a Spark event. */
bool kd_log_is_recognised(const char *text);
/* Both warn about damaged lines. A folder holds a rolling log from Spark or from Databricks. */
bool kd_log_read_file(struct kd_log *self, struct kd_text *file, const char *path,
                      struct kd_error *error);
bool kd_log_read_folder(struct kd_log *self, const char *path, struct kd_error *error);

#endif
