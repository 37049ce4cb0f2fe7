/* Writes the sentences that say what the log recorded and what had to be estimated. */
#include "base/units.h"
#include "spark/eventlog/steps.h"

static void note_if(struct kd_application *self, bool applies, const char *text)
{
    if (applies)
        KD_PUSH(self->notes, kd_copy_text(text));
}

static void note_count(struct kd_application *self, size_t count, const char *what)
{
    if (count > 0)
        KD_PUSH(self->notes, kd_format("%s: %zu.", what, count));
}

static void note_sizes(struct kd_application *self, const size_t *rdds_by_source)
{
    static const char *const sources[KD_SIZE_SOURCES] = {
        [KD_SIZE_RECORDED] = "recorded",
        [KD_SIZE_INFERRED] = "inferred from the bytes that tasks read, or from other partitions",
        [KD_SIZE_GUESSED] = "GUESSED from their tasks' input, which can be several times off",
        [KD_SIZE_UNKNOWN] = "UNKNOWN and taken as 0",
    };
    kd_bytes text = {0};
    for (size_t source = KD_SIZE_SOURCES; source-- > 0;)
        if (rdds_by_source[source] > 0)
            kd_bytes_print(&text, "%s of %s are %s", text.count ? "; those" : "The block sizes",
                           kd_label_plural(rdds_by_source[source], "persisted RDD").text,
                           sources[source]);
    kd_bytes_print(&text, ".");
    if (self->log.updates.count == 0)
        kd_bytes_print(&text, " Set spark.eventLog.logBlockUpdates.enabled=true to record sizes "
                              "and evictions.");
    KD_PUSH(self->notes, text.items);
}

static bool do_stages_overlap(const struct kd_log *log)
{
    double end = 0;
    double overlap = 0;
    double total = 0;
    for (size_t i = 0; i < log->stages.count; i++) {
        const struct kd_log_stage *stage = &log->stages.items[i];
        overlap += KD_MAX(KD_MIN(end, stage->end_seconds) - stage->start_seconds, 0);
        total += stage->end_seconds - stage->start_seconds;
        end = KD_MAX(end, stage->end_seconds);
    }
    return overlap > total / 10;
}

static size_t count_uneven_edges(const struct kd_dag *dag)
{
    size_t count = 0;
    for (size_t i = 0; i < dag->edges.count; i++) {
        const struct kd_dag_edge *edge = &dag->edges.items[i];
        uint32_t partitions = dag->datasets.items[edge->parent].partitions;
        count += !edge->is_wide && edge->span.end - edge->span.first != partitions;
    }
    return count;
}

static void warn(struct kd_application *self, const char *gap, const char *sentence)
{
    char *earlier = self->gaps;
    self->gaps = earlier ? kd_format("%s, and %s", earlier, gap) : kd_copy_text(gap);
    free(earlier);
    KD_PUSH(self->warnings, kd_copy_text(sentence));
    KD_PUSH(self->notes, kd_copy_text(sentence));
}

static void warn_of_dropped_events(struct kd_application *self)
{
    const struct kd_log *log = &self->log;
    uint64_t missing_tasks = 0;
    uint64_t open_stages = 0;
    for (size_t i = 0; i < log->stages.count; i++) {
        missing_tasks += log->stages.items[i].missing_tasks;
        open_stages += log->has_ended && !log->stages.items[i].has_completed;
    }
    /* Spark numbers jobs from 0. The last line of an unfinished log may be cut short. */
    uint64_t job_ids = log->jobs.count;
    for (size_t i = 0; i < log->jobs.count; i++)
        job_ids = KD_MAX(job_ids, (uint64_t)log->jobs.items[i].id + 1);
    uint64_t bad_lines = log->counts.bad_lines - (!log->has_ended && log->counts.bad_lines > 0);
    const struct {
        uint64_t count;
        const char *words;
        const char *noun;
    } gaps[] = {{job_ids - log->jobs.count, "every event of", "job"},
                {log->counts.jobs_without_start, "the start of", "job"},
                {log->counts.jobs_without_query, "the SQL plan of", "job"},
                {open_stages, "the end of", "stage"},
                {missing_tasks, "the end of", "task"},
                {log->counts.tasks_without_stage, "the stage of", "task"},
                {bad_lines, "whatever was on", "damaged line"}};
    kd_bytes text = {0};
    for (size_t i = 0; i < KD_COUNT(gaps); i++)
        if (gaps[i].count > 0)
            kd_bytes_print(&text, "%s %s %s",
                           text.count ? " and" : "The log dropped events: it lacks", gaps[i].words,
                           kd_label_plural(gaps[i].count, gaps[i].noun).text);
    if (text.count == 0)
        return;
    kd_bytes_print(&text, ". Spark drops events when its queue is full: see "
                          "spark.scheduler.listenerbus.eventqueue.capacity.");
    warn(self, "dropped events", text.items);
    free(text.items);
}

static void write_warnings(struct kd_application *self)
{
    const struct kd_log *log = &self->log;
    bool has_failed_job = false;
    for (size_t i = 0; i < log->jobs.count; i++)
        has_failed_job |= log->jobs.items[i].has_failed;
    if (log->counts.applications == 0)
        warn(self, "lacks its start",
             "The log's start is missing, with the settings and perhaps some jobs.");
    warn_of_dropped_events(self);
    if (has_failed_job)
        warn(self, "has a failed job",
             "A job failed or was cancelled, so the program may not have done all of its work.");
    if (!log->has_ended)
        warn(self, "is unfinished", "The log is unfinished: this covers the run so far.");
}

void kd_write_import_notes(struct kd_application *self)
{
    size_t persisted = 0;
    size_t rdds_by_source[KD_SIZE_SOURCES] = {0};
    size_t changed_levels = 0;
    size_t checkpoints = 0;
    bool uses_disk = false;
    for (size_t i = 0; i < self->datasets.count; i++) {
        const struct kd_spark_dataset *dataset = &self->datasets.items[i];
        checkpoints += dataset->is_checkpoint_data;
        if (self->profile.dag.datasets.items[i].level == KD_NOT_PERSISTED)
            continue;
        persisted++;
        rdds_by_source[dataset->size_source]++;
        changed_levels += dataset->rdd->unpersisted_span.end > 0;
        uses_disk |= dataset->rdd->uses_disk;
    }
    write_warnings(self);
    note_if(self, true,
            "The lineage, the jobs, the cluster and each task's time are recorded. Each RDD's "
            "share of that time is estimated, because Spark does not record it.");
    if (persisted > 0)
        note_sizes(self, rdds_by_source);
    note_if(self, persisted > 0 && self->recorded.recomputed_blocks == 0,
            "This run recomputed no block, so a miss is assumed to take as long as the block's "
            "first computation. That can be several times too high if the JVM was warming up.");
    note_if(self, uses_disk, "The disk's speed is not recorded, and is taken as 200 MiB a second.");
    note_count(self, self->log.counts.long_lines,
               "Events that are skipped because they are too long, as an SQL plan can be");
    note_if(self, do_stages_overlap(&self->log),
            "Some stages overlapped. A profile, and so `simulate`, runs them one at a time.");
    note_count(self, self->log.counts.tasks_ended - self->log.tasks.count,
               "Tasks that are left out because they failed or their partition is not recorded");
    note_count(self, count_uneven_edges(&self->profile.dag),
               "Operators such as coalesce, whose partitions are assumed to map evenly");
    note_count(self, checkpoints, "Checkpoints, which are modelled as shuffles");
    note_count(
        self, changed_levels,
        "RDDs that were persisted late or twice, which a profile has as persisted throughout");
}
