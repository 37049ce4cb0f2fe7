#include "spark/advice/report.h"

#include <math.h>

#include "base/utf8.h"
#include "report/paragraph.h"
#include "spark/advice/page_dag.h"

static const char *name_of(const struct kd_application *application)
{
    return application->profile.name ? application->profile.name : "profile";
}

/* ---- Text ---- */

static void print_and_free(char *text, int indent)
{
    kd_print_wrapped(stdout, text, indent);
    free(text);
}

static void print_advice(const struct kd_baseline *baseline, const struct kd_advice *advice)
{
    double saving = advice->saving_seconds;
    double percent = 100 * saving / KD_MAX(baseline->outcome.seconds, 1e-9);
    struct kd_label time = kd_label_seconds(fabs(saving));
    time = kd_label("%s%s %4.0f%%", saving < 0 ? "-" : "", time.text, percent);
    int indent = printf("%15s  ", saving == 0 ? "-      " : time.text);
    print_and_free(kd_describe_advice(baseline, advice), indent);
}

static void print_text(const struct kd_baseline *baseline, const struct kd_advice_list *advice,
                       const char *setup, const char *verdict)
{
    const kd_words *notes = &baseline->application->notes;
    char *name = kd_printable(name_of(baseline->application));
    print_and_free(kd_format("%s: %s", name, setup), 0);
    free(name);
    putchar('\n');
    kd_print_wrapped(stdout, verdict, 0);
    if (advice->all.count > 0)
        puts("\n   saving        advice (each is simulated alone, so the savings do not add up)");
    for (size_t i = 0; i < advice->all.count; i++)
        print_advice(baseline, &advice->all.items[i]);
    if (advice->untried > 0)
        printf("\nNot simulated: %s.\n",
               kd_label_plural(advice->untried, "less promising change").text);
    for (size_t i = 0; i < notes->count; i++) {
        printf("%s- ", i == 0 ? "\n" : "");
        kd_print_wrapped(stdout, notes->items[i], 2);
    }
}

/* ---- JSON ---- */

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
    kd_json_write_count(json, "bad_lines", log->counts.bad_lines);
    kd_json_write_count(json, "recomputed_blocks", app->recomputed_blocks);
    kd_json_write_number(json, "recomputed_task_seconds", app->recomputed_seconds);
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

static void write_application(struct kd_json_writer *json, const struct kd_baseline *baseline)
{
    const struct kd_application *app = baseline->application;
    struct kd_log_counts counts = app->is_spark ? app->log.counts : count_plan(&baseline->plan);
    kd_json_open_object(json, "application");
    kd_json_write_text(json, "name", name_of(app));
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
    kd_json_write_number(json, "unlimited_seconds", baseline->unlimited.seconds);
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
        kd_json_write_text(json, "call_site", app->datasets.items[id].rdd->call_site);
        kd_json_write_text(json, "size_source", sources[app->datasets.items[id].size_source]);
    }
    kd_json_close(json);
}

static void write_advice(struct kd_json_writer *json, const struct kd_baseline *baseline,
                         const struct kd_advice *advice)
{
    static const char *const kinds[KD_ADVICE_KINDS] = {
        "recomputation", "memory", "policy", "persist", "do_not_persist", "unpersist"};
    const struct kd_application *app = baseline->application;
    char *text = kd_describe_advice(baseline, advice);
    kd_json_open_object(json, NULL);
    kd_json_write_text(json, "kind", kinds[advice->kind]);
    kd_json_write_number(json, "saving_seconds", advice->saving_seconds);
    kd_json_write_text(json, "text", text);
    if (advice->policy)
        kd_json_write_text(json, "policy", advice->policy->name);
    if (advice->bytes > 0)
        kd_json_write_count(json, "bytes", advice->bytes);
    if (advice->kind == KD_ADVICE_MEMORY && app->is_spark) {
        kd_json_write_text(json, "setting", kd_application_heap_setting(app));
        kd_json_write_count(json, "heap_mib", kd_application_heap_mib(app, advice->bytes));
    }
    kd_json_open_array(json, "datasets");
    for (size_t i = 0; i < advice->datasets.count; i++)
        write_dataset(json, app, advice->datasets.items[i]);
    kd_json_close(json);
    kd_json_close(json);
    free(text);
}

void kd_advice_write_json(struct kd_json_writer *json, const struct kd_baseline *baseline,
                          const struct kd_advice_list *advice, const char *verdict)
{
    write_application(json, baseline);
    kd_json_write_text(json, "verdict", verdict);
    write_baseline(json, baseline);
    kd_json_open_array(json, "advice");
    for (size_t i = 0; i < advice->all.count; i++)
        write_advice(json, baseline, &advice->all.items[i]);
    kd_json_close(json);
    kd_json_write_count(json, "untried_changes", advice->untried);
    kd_json_write_texts(json, "notes", &baseline->application->notes);
}

void kd_advice_report(const struct kd_baseline *baseline, const struct kd_advice_list *advice,
                      const struct kd_report_table *curve, const struct kd_outputs *outputs)
{
    char *setup = kd_describe_setup(baseline);
    char *verdict = kd_describe_verdict(baseline, advice);
    if (outputs->prints_text)
        print_text(baseline, advice, setup, verdict);

    struct kd_json_writer json = kd_result_document();
    kd_advice_write_json(&json, baseline, advice, verdict);
    kd_outputs_write_data(outputs, &json, NULL);

    kd_json_write_text(&json, "setting", setup);
    kd_report_table_write_json(curve, "curve", &json);
    if (outputs->writes_page)
        kd_advice_write_dag(&json, baseline->application, &baseline->plan, advice);
    kd_outputs_write_page(outputs, &json, "advice");
    free(setup);
    free(verdict);
}
