#include <math.h>

#include "spark/advice/report.h"
#include "spark/advice/sentences.h"

void kd_advice_add_run(struct kd_report_table *table, const struct kd_policy *policy,
                       uint64_t memory_bytes, const struct kd_outcome *outcome)
{
    kd_report_table_add_row(table);
    KD_ADD_COLUMN(table, "policy", kd_text_value(policy->name));
    KD_ADD_COLUMN(table, "memory_bytes", kd_bytes_value(memory_bytes));
    KD_ADD_COLUMN(table, "seconds", kd_seconds_value(outcome->seconds));
    KD_ADD_COLUMN(table, "misses", kd_count_value(outcome->counts.misses));
    KD_ADD_COLUMN(table, "disk_hits", kd_count_value(outcome->counts.disk_hits));
}

static uint64_t count_if(bool is_certain, uint64_t count)
{
    return is_certain ? count : UINT64_MAX;
}

static void write_recorded_run(struct kd_json_writer *json, const struct kd_application *app)
{
    const struct kd_log *log = &app->log;
    bool is_timed = log->has_ended && log->start_seconds > 0;
    kd_json_write_text(json, "spark_version", log->version);
    kd_json_write_number(json, "seconds", is_timed ? log->end_seconds - log->start_seconds : NAN);
    kd_json_write_number(json, "stage_seconds", app->recorded_seconds);
    kd_json_write_count(json, "pool_bytes", app->pool_bytes);
    kd_json_write_count(json, "execution_bytes", app->execution_bytes);
    kd_json_write_count(json, "block_updates", log->updates.count);
    kd_json_write_count(json, "unpersists", log->counts.unpersists);
    kd_json_write_count(json, "jobs_without_start", log->counts.jobs_without_start);
    kd_json_write_count(json, "bad_lines", log->counts.bad_lines);
    const struct kd_recorded_counts *counts = &app->recorded;
    bool is_certain = counts->are_recomputations_certain;
    kd_json_write_count(json, "recomputed_blocks", count_if(is_certain, counts->recomputed_blocks));
    kd_json_write_number(json, "recomputed_task_seconds",
                         is_certain ? counts->recomputed_seconds : NAN);
    kd_json_write_count(json, "lost_blocks", count_if(is_certain, counts->lost_blocks));
    kd_json_write_count(json, "spilled_blocks",
                        count_if(counts->are_disk_hits_certain, counts->spilled_blocks));
    kd_json_write_count(json, "disk_hits",
                        count_if(counts->are_disk_hits_certain, counts->disk_hits));
    kd_json_write_number(json, "busy_seconds", app->timeline.busy_seconds);
}

/* A profile has no log, so its counts come from its plan. */
static struct kd_log_counts count_plan(const struct kd_plan *plan)
{
    struct kd_stage_counts stages = kd_plan_count_stages(plan);
    struct kd_log_counts counts = {.jobs = plan->dag->jobs.count,
                                   .stages_completed = stages.run,
                                   .tasks_ended = stages.tasks,
                                   .datasets = plan->dag->datasets.count};
    for (size_t i = 0; i < counts.datasets; i++)
        counts.persisted_datasets += plan->dag->datasets.items[i].level != KD_NOT_PERSISTED;
    return counts;
}

static void write_application(struct kd_json_writer *json, const char *key,
                              const struct kd_baseline *baseline)
{
    const struct kd_application *app = baseline->application;
    struct kd_log_counts counts = app->is_spark ? app->log.counts : count_plan(&baseline->plan);
    kd_json_open_object(json, key);
    kd_json_write_text(json, "name", kd_name_of_application(app));
    kd_json_write_count(json, "jobs", counts.jobs);
    kd_json_write_count(json, "stages_completed", counts.stages_completed);
    kd_json_write_count(json, "tasks_ended", counts.tasks_ended);
    kd_json_write_count(json, "datasets", counts.datasets);
    kd_json_write_count(json, "persisted_datasets", counts.persisted_datasets);
    kd_json_write_count(json, "executors", app->profile.executors);
    kd_json_write_count(json, "cores", app->profile.cores);
    if (app->is_spark)
        write_recorded_run(json, app);
    kd_json_close(json);
}

static void write_baseline(struct kd_json_writer *json, const struct kd_baseline *baseline)
{
    struct kd_report_table run = {0};
    kd_advice_add_run(&run, &kd_policy_lru, baseline->memory_bytes, &baseline->outcome);
    kd_json_open_object(json, "baseline");
    kd_report_table_write_row(&run, 0, json);
    kd_json_close(json);
    kd_report_table_free(&run);
    kd_json_write_number(json, "busy_seconds", baseline->outcome.seconds);
    kd_json_write_flag(json, "is_reproduced", baseline->is_reproduced);
    kd_json_write_number(json, "unlimited_seconds",
                         baseline->is_recorded
                             ? baseline->outcome.seconds - baseline->eviction_loss.seconds
                             : baseline->unlimited.seconds);
    kd_json_write_count(json, "working_set_bytes", baseline->working_set_bytes);
}

static void write_dataset(struct kd_json_writer *json, const struct kd_application *app,
                          uint32_t id)
{
    static const char *const sources[] = {"unknown", "guessed", "inferred", "recorded"};
    kd_json_open_object(json, NULL);
    kd_json_write_count(json, "id", id);
    kd_json_write_text(json, "name", app->profile.dag.datasets.items[id].name);
    if (app->is_spark) {
        kd_json_write_count(json, "rdd_id", app->datasets.items[id].rdd->id);
        kd_json_write_text(json, "call_site", kd_application_call_site(app, id));
        kd_json_write_flag(json, "in_library", app->datasets.items[id].is_in_library);
        kd_json_write_text(json, "size_source", sources[app->datasets.items[id].size_source]);
    }
    kd_json_close(json);
}

static void write_saving(struct kd_json_writer *json, struct kd_saving saving, double of_seconds)
{
    of_seconds = fmax(of_seconds, 1e-9);
    kd_json_write_number(json, "saving_seconds", saving.seconds);
    kd_json_write_number(json, "saving_low_seconds", saving.low);
    kd_json_write_number(json, "saving_high_seconds", saving.high);
    kd_json_write_number(json, "saving_share", saving.seconds / of_seconds);
    kd_json_write_number(json, "saving_low_share", saving.low / of_seconds);
    kd_json_write_number(json, "saving_high_share", saving.high / of_seconds);
}

static void write_advice(struct kd_json_writer *json, const struct kd_baseline *baseline,
                         const struct kd_advice *advice)
{
    static const char *const kinds[KD_ADVICE_KINDS] = {
        [KD_ADVICE_PERSIST] = "persist",
        [KD_ADVICE_PERSIST_EARLIER] = "persist_earlier",
        [KD_ADVICE_UNPERSIST_LATER] = "unpersist_later",
        [KD_ADVICE_DO_NOT_PERSIST] = "do_not_persist",
        [KD_ADVICE_UNPERSIST] = "unpersist",
        [KD_ADVICE_KEEP_EXECUTORS] = "keep_executors",
        [KD_ADVICE_MEMORY] = "memory",
        [KD_ADVICE_POLICY] = "policy",
        [KD_ADVICE_RECOMPUTATION] = "recomputation",
    };
    const struct kd_application *app = baseline->application;
    char *text = kd_describe_advice(baseline, advice);
    kd_json_open_object(json, NULL);
    kd_json_write_text(json, "kind", kinds[advice->kind]);
    write_saving(json, advice->saving, baseline->outcome.seconds);
    kd_json_write_text(json, "text", text);
    if (advice->policy)
        kd_json_write_text(json, "policy", advice->policy->name);
    if (advice->bytes > 0)
        kd_json_write_count(json, "bytes", advice->bytes);
    if (advice->kind == KD_ADVICE_MEMORY && app->is_spark) {
        kd_json_write_text(json, "setting", kd_application_heap_setting(app));
        kd_json_write_count(json, "heap_mib", kd_application_heap_mib(app, advice->bytes));
    }
    kd_json_open_array(json, "actions");
    for (size_t i = 0; app->is_spark && i < advice->actions.count; i++)
        kd_json_write_text(json, NULL, app->actions.items[advice->actions.items[i]].name);
    kd_json_close(json);
    kd_json_open_array(json, "datasets");
    for (size_t i = 0; i < advice->datasets.count; i++)
        write_dataset(json, app, advice->datasets.items[i]);
    kd_json_close(json);
    kd_json_close(json);
    free(text);
}

static void write_and_free(struct kd_json_writer *json, const char *key, char *text)
{
    kd_json_write_text(json, key, text);
    free(text);
}

static void write_plugin(struct kd_json_writer *json, const struct kd_advice_findings *findings)
{
    const struct kd_baseline *baseline = &findings->baseline;
    struct kd_saving saving;
    bool is_known = kd_estimate_plugin_saving(findings, &saving);
    kd_json_open_object(json, "plugin");
    write_and_free(json, "text", kd_describe_plugin(findings));
    write_saving(json, is_known ? saving : (struct kd_saving){NAN, NAN, NAN},
                 baseline->modelled.seconds);
    kd_json_write_count(json, "lru_misses", count_if(is_known, baseline->modelled.counts.misses));
    kd_json_close(json);
}

static void write_comparison(struct kd_json_writer *json, const struct kd_advice_findings *before,
                             const struct kd_advice_findings *after)
{
    double seconds = before->application.timeline.busy_seconds;
    double saving = seconds - after->application.timeline.busy_seconds;
    kd_json_open_object(json, "comparison");
    write_and_free(json, "text", kd_describe_comparison(before, after));
    kd_json_write_number(json, "saving_seconds", saving);
    kd_json_write_number(json, "saving_share", saving / seconds);
    write_application(json, "before", &before->baseline);
    kd_json_close(json);
}

void kd_advice_write_json(struct kd_json_writer *json, const struct kd_advice_findings *findings,
                          const struct kd_advice_findings *before)
{
    const struct kd_baseline *baseline = &findings->baseline;
    const struct kd_advice_list *advice = &findings->advice;
    kd_json_write_texts(json, "warnings", &findings->application.warnings);
    write_application(json, "application", baseline);
    write_and_free(json, "verdict", kd_describe_verdict(findings));
    write_and_free(json, "recorded", kd_describe_recorded_run(baseline));
    if (before)
        write_comparison(json, before, findings);
    else
        kd_json_write_text(json, "comparison", NULL);
    if (findings->application.log.settings.has_plugin)
        write_plugin(json, findings);
    else
        kd_json_write_text(json, "plugin", NULL);
    write_baseline(json, baseline);
    kd_json_open_array(json, "advice");
    for (size_t i = 0; i < advice->all.count; i++)
        write_advice(json, baseline, &advice->all.items[i]);
    kd_json_close(json);
    kd_json_write_count(json, "untried_changes", advice->untried);
    kd_json_write_count(json, "changes_in_libraries", advice->in_library);
    kd_json_write_texts(json, "notes", &findings->application.notes);
}
