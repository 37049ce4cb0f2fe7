/* Reads a Spark event log, works out what happened in the run, and turns it into a profile that the
 * simulator can run.
 *
 * import.c takes these steps in order. docs/spark-logs.md explains the estimates.
 *   1. read_files.c            splits the log's file, or a rolling log's files, into lines
 *   2. parse_events.c          parses each line's event into a kd_log
 *   3. build_dag.c             builds the datasets and jobs from the stages that ran
 *   4. find_origins.c          finds the line of the user's program behind each action and dataset
 *   5. infer_block_accesses.c  works out which blocks each task hit, and which it computed
 *   6. timeline.c              relates the tasks' times to the time on the clock
 *   7. infer_cluster.c         finds the executors, their cores and their memory
 *   8. estimate_sizes.c        finds the size of each persisted block
 *   9. estimate_times.c        divides each task's time among the blocks that it computed
 *  10. write_notes.c           tells the user what is missing, and what had to be estimated */
#ifndef KD_SPARK_EVENTLOG_IMPORT_H
#define KD_SPARK_EVENTLOG_IMPORT_H

#include "base/words.h"
#include "simulator/profile.h"
#include "spark/eventlog/timeline.h"

/* Where a block's size came from, in order of increasing certainty. */
enum kd_size_source {
    KD_SIZE_UNKNOWN,  /* taken as 0, like the size of a dataset that is not persisted */
    KD_SIZE_GUESSED,  /* from the input of the task that computed the block */
    KD_SIZE_INFERRED, /* from the input of tasks that hit it, or from the RDD's other blocks */
    KD_SIZE_RECORDED,
    KD_SIZE_SOURCES
};

/* How a dataset is persisted, and in which of the log's stages. */
struct kd_persistence {
    enum kd_storage_level level;
    struct kd_span unpersisted_span;
    uint32_t end;       /* the first stage after its last unpersist, or KD_NONE */
    bool takes_no_room; /* for a prediction that only its memory should change */
};

static inline bool kd_is_persisted_in(const struct kd_persistence *self, uint32_t stage)
{
    return self->level != KD_NOT_PERSISTED && stage < self->end &&
           (stage < self->unpersisted_span.first || stage >= self->unpersisted_span.end);
}

/* A checkpointed RDD becomes two datasets: the checkpoint's data, and then the RDD itself. */
struct kd_spark_dataset {
    const struct kd_log_rdd *rdd;
    bool is_checkpoint_data;
    bool reads_shuffle;
    struct kd_persistence persistence;
    enum kd_size_source size_source; /* the least certain among its blocks */
    uint32_t first_stage;            /* the first that has it in its narrow lineage */
    char *origin;                    /* its call site, or else words that let the user find it */
    uint64_t origin_hash;            /* equal for the datasets that one line of a loop makes */
    bool is_in_library;              /* so the user cannot persist or unpersist it */
};

static inline bool kd_is_read_from_checkpoint(const struct kd_spark_dataset *self, uint32_t stage)
{
    return self->is_checkpoint_data && stage >= self->rdd->checkpointed_at;
}

/* A logged stage's position in the profile. The indices are KD_NONE if no task succeeded. */
struct kd_spark_stage {
    uint32_t dataset;
    uint32_t job;
    uint32_t shuffle; /* the wide edge that it wrote, or KD_NONE */
    bool ends_job;
    bool is_in_profile; /* it ends a job, or another stage reads its shuffle */
    uint32_t action;    /* which every stage has */
};

/* One call of the program that ran jobs: an SQL query, or a job outside any query. */
struct kd_spark_action {
    char *name; /* its line of the program, or else what it did */
    bool is_query;
    bool is_in_library;
    uint32_t last_stage;
};

enum kd_access_kind {
    KD_ACCESS_HIT,
    KD_ACCESS_DISK_HIT,
    KD_ACCESS_COMPUTED,
    /* These two are of a persisted block that was computed before, or of its ancestors. */
    KD_ACCESS_RECOMPUTED, /* it had been evicted, or had never fitted */
    KD_ACCESS_LOST,       /* its executor had gone */
};

struct kd_block_access {
    uint32_t dataset;
    uint32_t partition;
    enum kd_access_kind kind;
    float seconds; /* its estimated share of the task's time */
};

static inline bool kd_is_hit(const struct kd_block_access *access)
{
    return access->kind == KD_ACCESS_HIT || access->kind == KD_ACCESS_DISK_HIT;
}

/* The accesses of the log's task i are those from first[i] up to first[i + 1]. */
struct kd_block_accesses {
    KD_VECTOR(struct kd_block_access) all;
    KD_VECTOR(size_t) first;
    KD_VECTOR(double) spilled_bytes; /* by task: of the blocks that went to disk before it ended */
};

/* What the log shows of the cache. A count that is not certain is a best guess. */
struct kd_recorded_counts {
    uint64_t hits; /* in memory or on disk */
    uint64_t recomputed_blocks;
    uint64_t lost_blocks; /* those of them that had gone with their executor */
    uint64_t recomputed_bytes;
    double recomputed_seconds; /* summed over the cores */
    uint64_t spilled_blocks;
    uint64_t disk_hits;
    bool are_recomputations_certain;
    bool are_disk_hits_certain;
    bool lacks_recomputed_sizes; /* some of the recomputed bytes are estimates */
};

/* An application that was read from a profile has only `profile`, and the rest is all zeros. */
struct kd_application {
    struct kd_profile profile;
    bool is_spark;
    struct kd_log log;
    struct kd_dag lineage; /* the profile's DAG before checkpoints cut it; it owns only its edges */
    KD_VECTOR(struct kd_spark_dataset) datasets; /* by dataset of the profile */
    KD_VECTOR(struct kd_spark_stage) stages;     /* by stage of the log */
    KD_VECTOR(struct kd_spark_action) actions;
    kd_indices dataset_of_rdd; /* by RDD of the log; KD_NONE if it never ran */
    struct kd_block_accesses accesses;
    struct kd_timeline timeline;
    struct kd_recorded_counts recorded;

    bool is_local;              /* the driver was the only executor */
    bool caches_off_heap;       /* most cached bytes are there, so the next two figures are too */
    uint64_t pool_bytes;        /* an executor's storage and execution memory, or 0 if unknown */
    uint64_t execution_bytes;   /* the most of the pool that one stage's tasks used at once */
    bool has_resource_profile;  /* a resource profile sized the executors that have that pool */
    uint32_t caching_executors; /* the most that were alive while tasks used cached blocks */
    double recorded_seconds;    /* from the first task's start to the last task's end */
    char *gaps;                 /* "is unfinished" and the like, or NULL if the log is whole */
    kd_words warnings;          /* a sentence for each of those gaps */
    kd_words notes;             /* the warnings, and then what was recorded and what estimated */
};

/* Reads an event log or a profile, whichever the file holds. Free `self` even after a failure. */
bool kd_application_read(struct kd_application *self, const char *path, struct kd_error *error);
/* Takes the steps from 3 on, for a `log` that is already filled. */
bool kd_application_import(struct kd_application *self, struct kd_error *error);
void kd_application_free(struct kd_application *self);

/* The share of the pool from which execution memory cannot evict blocks. */
double kd_application_storage_fraction(const struct kd_application *self);
/* An executor's storage memory while execution memory is at its peak, or 0 if it is unknown. */
uint64_t kd_application_storage_bytes(const struct kd_application *self);
/* The Spark setting that sizes the pool, and the value at which the pool has `storage_bytes`. */
const char *kd_application_heap_setting(const struct kd_application *self);
uint64_t kd_application_heap_mib(const struct kd_application *self, uint64_t storage_bytes);

/* Returns the size of all of a dataset's blocks. */
static inline double kd_application_dataset_bytes(const struct kd_application *self,
                                                  uint32_t dataset)
{
    return kd_series_total(&self->profile.costs.datasets.items[dataset].bytes,
                           self->profile.dag.datasets.items[dataset].partitions);
}

/* Returns where the program creates a dataset, or "" if that is unknown. */
static inline const char *kd_application_call_site(const struct kd_application *self,
                                                   uint32_t dataset)
{
    return self->is_spark ? self->datasets.items[dataset].origin : "";
}

/* Returns whether the stage only filled a DataFrame's cache, as adaptive execution does before a
 * query's first read of it. */
static inline bool kd_stage_fills_cache(const struct kd_application *self, uint32_t stage)
{
    return self->log.rdds.items[self->log.stages.items[stage].rdd].is_cached_dataframe;
}

#endif
