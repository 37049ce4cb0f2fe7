#include "spark/advice/advise.h"

#include "spark/advice/report.h"
#include "spark/plan/plan_file.h"

/* Puts the largest saving first. An insertion sort keeps ties in order, unlike qsort. */
static void sort_by_saving(struct kd_advice *advice, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        struct kd_advice moved = advice[i];
        size_t at = i;
        for (; at > 0 && advice[at - 1].saving_seconds < moved.saving_seconds; at--)
            advice[at] = advice[at - 1];
        advice[at] = moved;
    }
}

/* Simulates a range of memory sizes, under LRU and each policy that the plugin supports. */
static void simulate_curve(struct kd_report_table *curve, const struct kd_baseline *baseline,
                           const kd_policy_configs *policies)
{
    static const double percents[] = {50, 75, 100, 125, 150, 200, 400};
    for (size_t i = 0; i < KD_COUNT(percents); i++) {
        struct kd_size size = {.is_percent = true, percents[i]};
        uint64_t bytes = kd_size_bytes(size, baseline->working_set_bytes);
        struct kd_outcome outcome;
        if (kd_baseline_with_cache(baseline, KD_LRU, bytes, NULL, &outcome))
            kd_advice_add_run(curve, &kd_policy_lru, bytes, &outcome);
        for (size_t n = 0; n < policies->count; n++)
            if (kd_plugin_supports(policies->items[n].type) &&
                kd_baseline_with_cache(baseline, policies->items[n], bytes, NULL, &outcome))
                kd_advice_add_run(curve, policies->items[n].type, bytes, &outcome);
    }
}

static void gather_and_report(const struct kd_baseline *baseline, const kd_policy_configs *policies,
                              const struct kd_outputs *outputs)
{
    struct kd_advice_list advice = {0};
    struct kd_report_table curve = {0};
    kd_advise_on_eviction(&advice, baseline, policies);
    kd_advise_on_persistence(&advice, baseline);
    sort_by_saving(advice.all.items, advice.all.count);
    if (outputs->writes_page && baseline->working_set_bytes > 0)
        simulate_curve(&curve, baseline, policies);
    kd_advice_report(baseline, &advice, &curve, outputs);
    for (size_t i = 0; i < advice.all.count; i++)
        free(advice.all.items[i].datasets.items);
    free(advice.all.items);
    kd_report_table_free(&curve);
}

static bool advise_on(struct kd_baseline *baseline, const struct kd_advise_config *config,
                      struct kd_outputs *outputs, struct kd_error *error)
{
    const struct kd_application *app = baseline->application;
    FILE *plan = kd_outputs_file(outputs, "plan");
    FILE *profile = kd_outputs_file(outputs, "profile");
    if (!kd_baseline_simulate(baseline, config->has_memory ? &config->memory : NULL, error) ||
        (plan && !kd_plan_file_write(app, &baseline->plan, config->plan_policy, plan, error)))
        return KD_FAIL_WITHIN(error, "%s", config->path);
    if (!kd_outputs_commit(outputs, "plan", error))
        return false;
    if (profile)
        kd_profile_write(&app->profile, profile);
    gather_and_report(baseline, &config->policies, outputs);
    return true;
}

bool kd_advise(const struct kd_advise_config *config, struct kd_outputs *outputs,
               struct kd_error *error)
{
    struct kd_application application;
    struct kd_baseline baseline = {&application};
    bool ok = kd_application_read(&application, config->path, error) &&
              advise_on(&baseline, config, outputs, error);
    kd_plan_free(&baseline.plan);
    kd_application_free(&application);
    return ok;
}

bool kd_advise_into(const struct kd_advise_config *config, struct kd_json_writer *document,
                    struct kd_advice_summary *summary, struct kd_error *error)
{
    struct kd_application application;
    struct kd_baseline baseline = {&application};
    struct kd_advice_list advice = {0};
    bool ok = kd_application_read(&application, config->path, error) &&
              kd_baseline_simulate(&baseline, config->has_memory ? &config->memory : NULL, error);
    if (ok) {
        kd_advise_on_eviction(&advice, &baseline, &config->policies);
        kd_advise_on_persistence(&advice, &baseline);
        sort_by_saving(advice.all.items, advice.all.count);
        char *verdict = kd_describe_verdict(&baseline, &advice);
        kd_advice_write_json(document, &baseline, &advice, verdict);
        double saving = advice.all.count > 0 ? advice.all.items[0].saving_seconds : 0;
        *summary = (struct kd_advice_summary){
            kd_copy_text(application.profile.name ? application.profile.name : "profile"),
            verdict,
            saving,
            saving,
            saving,
            baseline.outcome.seconds,
            application.is_spark && !application.log.has_ended};
    }
    for (size_t i = 0; i < advice.all.count; i++)
        free(advice.all.items[i].datasets.items);
    free(advice.all.items);
    kd_plan_free(&baseline.plan);
    kd_application_free(&application);
    return ok;
}
