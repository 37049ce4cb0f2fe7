#include "spark/advice/advise.h"

#include "spark/advice/policies.h"
#include "spark/advice/report.h"
#include "spark/advice/sentences.h"
#include "spark/plan/plan_file.h"

/* Predicts a range of memory sizes, under LRU and each policy that the plugin supports. */
static void predict_curve(struct kd_report_table *curve, const struct kd_baseline *baseline,
                          const kd_policy_configs *policies)
{
    static const double percents[] = {50, 75, 100, 125, 150, 200, 400};
    for (size_t i = 0; i < KD_COUNT(percents); i++) {
        struct kd_size size = {.is_percent = true, percents[i]};
        uint64_t bytes = kd_size_bytes(size, baseline->working_set_bytes);
        struct kd_outcome lru = {0};
        bool has_lru = kd_baseline_predict(baseline, (struct kd_change){bytes}, &lru);
        if (has_lru)
            kd_advice_add_run(curve, &kd_policy_lru, bytes, &lru);
        for (size_t n = 0; n < policies->count; n++) {
            struct kd_outcome outcome = lru;
            if ((has_lru || !baseline->application->is_spark) &&
                kd_plugin_supports(policies->items[n].type) &&
                kd_predict_policy(baseline, policies->items[n], bytes, &outcome))
                kd_advice_add_run(curve, policies->items[n].type, bytes, &outcome);
        }
    }
}

static bool write_outputs(const struct kd_advice_findings *findings,
                          const struct kd_advice_findings *before,
                          const struct kd_advise_config *config, struct kd_outputs *outputs,
                          struct kd_error *error)
{
    const struct kd_baseline *baseline = &findings->baseline;
    FILE *plan = kd_outputs_file(outputs, "plan");
    FILE *profile = kd_outputs_file(outputs, "profile");
    if (plan && !kd_plan_file_write(&findings->application, &baseline->plan, config->plan_policy,
                                    plan, error))
        return KD_FAIL_WITHIN(error, "%s", config->path);
    if (!kd_outputs_commit(outputs, "plan", error))
        return false;
    if (profile)
        kd_profile_write(&findings->application.profile, profile);
    struct kd_report_table curve = {0};
    if (outputs->writes_page && baseline->is_reproduced && baseline->working_set_bytes > 0)
        predict_curve(&curve, baseline, &config->policies);
    kd_advice_report(findings, before, &curve, outputs);
    kd_report_table_free(&curve);
    return true;
}

bool kd_advise(const struct kd_advise_config *config, struct kd_outputs *outputs,
               struct kd_error *error)
{
    struct kd_advice_findings findings;
    struct kd_advice_findings before = {0};
    bool ok = kd_advice_findings_gather(&findings, config->path, config, error);
    if (ok && config->before_path)
        ok = kd_advice_findings_gather(&before, config->before_path, config, error) &&
             ((findings.application.is_spark && before.application.is_spark) ||
              KD_FAIL(error, "--before compares two Spark event logs, and not profiles"));
    ok = ok &&
         write_outputs(&findings, config->before_path ? &before : NULL, config, outputs, error);
    kd_advice_findings_free(&before);
    kd_advice_findings_free(&findings);
    return ok;
}

bool kd_advise_into(const struct kd_advise_config *config, struct kd_json_writer *document,
                    struct kd_advice_summary *summary, struct kd_error *error)
{
    struct kd_advice_findings findings;
    bool ok = kd_advice_findings_gather(&findings, config->path, config, error);
    if (ok) {
        const struct kd_advice *best = kd_best_advice(&findings);
        struct kd_saving saving = best ? best->saving : (struct kd_saving){0};
        kd_advice_write_json(document, &findings, NULL);
        *summary = (struct kd_advice_summary){
            kd_copy_text(kd_name_of_application(&findings.application)),
            best ? kd_describe_advice(&findings.baseline, best) : kd_describe_verdict(&findings),
            saving.seconds,
            saving.low,
            saving.high,
            findings.baseline.outcome.seconds,
            !kd_is_whole_run(&findings.baseline)};
    }
    kd_advice_findings_free(&findings);
    return ok;
}
