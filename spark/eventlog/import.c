#include <sys/stat.h>

#include "spark/eventlog/steps.h"

static bool check_log(const struct kd_log *log, struct kd_error *error)
{
    if (log->lacks_lineage)
        return KD_FAIL(error, "this log has no lineage: Spark records it from version 1.4 on");
    if (log->counts.applications > 1)
        return KD_FAIL(error, "this file holds the logs of several applications: give only one");
    if (log->tasks.count == 0 && log->stages.count == 0 && log->counts.tasks_ended > 0)
        return KD_FAIL(error, "this log has no lineage: its SparkListenerStageSubmitted events are "
                              "missing or damaged; see spark.eventLog.excludedPatterns");
    return log->tasks.count > 0 ||
           KD_FAIL(error, "no task succeeded in this event log, so there is nothing to simulate");
}

/* Without block updates, only a cache that is far from full shows that nothing was evicted. */
static bool is_cache_roomy(const struct kd_application *self)
{
    double bytes = 0;
    for (uint32_t i = 0; i < self->datasets.count; i++)
        bytes += kd_application_dataset_bytes(self, i);
    return bytes / self->caching_executors <= (double)kd_application_storage_bytes(self) / 2;
}

static void count_accesses(struct kd_application *self, bool is_ambiguous)
{
    struct kd_recorded_counts *counts = &self->recorded;
    bool may_spill = false;
    for (size_t i = 0; i < self->accesses.all.count; i++) {
        const struct kd_block_access *access = &self->accesses.all.items[i];
        const struct kd_spark_dataset *dataset = &self->datasets.items[access->dataset];
        may_spill |= dataset->rdd->uses_disk && dataset->rdd->uses_memory;
        counts->hits += kd_is_hit(access);
        counts->disk_hits += access->kind == KD_ACCESS_DISK_HIT;
        if (access->kind != KD_ACCESS_RECOMPUTED && access->kind != KD_ACCESS_LOST)
            continue;
        counts->recomputed_seconds += (double)access->seconds;
        if (dataset->persistence.level == KD_NOT_PERSISTED)
            continue;
        counts->recomputed_bytes +=
            kd_costs_size_of(&self->profile.costs, access->dataset, access->partition);
        counts->lacks_recomputed_sizes |= dataset->size_source != KD_SIZE_RECORDED;
    }
    bool shows_evictions = self->log.updates.count > 0 || is_cache_roomy(self);
    counts->are_recomputations_certain &= shows_evictions || !is_ambiguous;
    counts->are_disk_hits_certain = shows_evictions || !may_spill;
}

bool kd_application_import(struct kd_application *self, struct kd_error *error)
{
    bool is_ambiguous = false;
    self->is_spark = true;
    kd_log_finish_queries(&self->log);
    if (!check_log(&self->log, error) || !kd_build_dag_from_log(self, error))
        return false;
    kd_find_origins(self);
    if (!kd_infer_block_accesses(self, &is_ambiguous, error))
        return false;
    self->profile.name = kd_copy_text(self->log.name ? self->log.name : "Spark application");
    kd_timeline_build(&self->timeline, &self->log);
    kd_infer_cluster(self);
    kd_estimate_block_sizes(self);
    kd_estimate_compute_times(self);
    count_accesses(self, is_ambiguous);
    kd_cut_dag_at_checkpoints(self);
    kd_write_import_notes(self);
    return true;
}

/* The first lines show whether the file is a log or a profile. They are then put back, because a
 * pipe can be read only once. */
static bool read_file(struct kd_application *self, const char *path, struct kd_error *error)
{
    struct kd_text *file = kd_text_open(path, error);
    if (!file)
        return false;
    kd_stream_allow_truncation(kd_text_stream(file));
    kd_bytes start = {0};
    bool ok = kd_text_peek(file, &start, error);
    if (ok) {
        self->is_spark = kd_log_is_recognised(start.items);
        ok = self->is_spark ? kd_log_read_file(&self->log, file, path, error)
                            : kd_profile_read(&self->profile, file, path, error);
    }
    if (!self->is_spark && kd_stream_was_truncated(kd_text_stream(file)))
        ok = KD_FAIL(error, "%s: the compressed data is cut short", kd_stream_name(path));
    free(start.items);
    kd_text_close(file);
    return ok;
}

bool kd_application_read(struct kd_application *self, const char *path, struct kd_error *error)
{
    struct stat status;
    *self =
        (struct kd_application){.is_spark = stat(path, &status) == 0 && S_ISDIR(status.st_mode)};
    if (!(self->is_spark ? kd_log_read_folder(&self->log, path, error)
                         : read_file(self, path, error)))
        return false;
    return !self->is_spark || kd_application_import(self, error) ||
           KD_FAIL_WITHIN(error, "%s", kd_stream_name(path));
}

void kd_application_free(struct kd_application *self)
{
    kd_profile_free(&self->profile);
    kd_log_free(&self->log);
    for (size_t i = 0; i < self->datasets.count; i++)
        free(self->datasets.items[i].origin);
    for (size_t i = 0; i < self->actions.count; i++)
        free(self->actions.items[i].name);
    free(self->lineage.edges.items);
    free(self->datasets.items);
    free(self->stages.items);
    free(self->actions.items);
    free(self->accesses.all.items);
    free(self->accesses.first.items);
    free(self->accesses.spilled_bytes.items);
    kd_timeline_free(&self->timeline);
    free(self->gaps);
    kd_words_free(&self->warnings);
    free(self->dataset_of_rdd.items);
    kd_words_free(&self->notes);
    *self = (struct kd_application){0};
}
