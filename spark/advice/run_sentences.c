#include <math.h>

#include "spark/advice/memory_fit.h"
#include "spark/advice/sentences.h"

static double percent_of(double seconds, double whole)
{
    return round(100 * seconds / fmax(whole, 1e-9)) + 0.0; /* Adding 0 turns -0 into 0. */
}

static struct kd_label label_signed(double seconds)
{
    return kd_label("%s%s", seconds < 0 ? "-" : "", kd_label_seconds(fabs(seconds)).text);
}

void kd_print_saving_range(kd_bytes *text, struct kd_saving saving, double of_seconds)
{
    kd_bytes_print(text, "%s to %s, or %.0f%% to %.0f%%", label_signed(saving.low).text,
                   label_signed(saving.high).text, percent_of(saving.low, of_seconds),
                   percent_of(saving.high, of_seconds));
}

char *kd_describe_setup(const struct kd_baseline *baseline)
{
    const struct kd_application *app = baseline->application;
    kd_bytes text = {0};
    if (app->log.version && *app->log.version)
        kd_bytes_print(&text, "Spark %s, ", app->log.version);
    uint64_t jobs = app->is_spark ? app->log.jobs.count : app->profile.dag.jobs.count;
    bool is_elastic = false;
    for (size_t i = 0; i < app->log.executors.count; i++)
        is_elastic |= app->log.executors.items[i].was_removed;
    kd_bytes_print(&text, "%s on %s%s, each with %s%s", kd_label_plural(jobs, "job").text,
                   is_elastic ? "up to " : "",
                   kd_label_plural(app->profile.executors, "executor").text,
                   is_elastic ? "up to " : "", kd_label_plural(app->profile.cores, "core").text);
    if (!app->is_spark || app->pool_bytes > 0)
        kd_bytes_print(&text, " and %s of storage memory",
                       kd_label_bytes(baseline->memory_bytes).text);
    return text.items;
}

char *kd_describe_verdict(const struct kd_advice_findings *findings)
{
    const struct kd_baseline *baseline = &findings->baseline;
    const struct kd_application *app = &findings->application;
    const struct kd_advice *best = kd_best_advice(findings);
    double seconds = baseline->outcome.seconds;
    kd_bytes text = {0};
    if (app->gaps)
        kd_bytes_print(&text, "The log %s. ", app->gaps);
    if (best)
        kd_bytes_print(&text, "%s %s to gain: %.0f%%", app->is_spark ? "About" : "Up to",
                       kd_label_seconds(best->saving.seconds).text,
                       percent_of(best->saving.seconds, seconds));
    else
        kd_bytes_print(&text, "%s: no change saves %.0f%%",
                       app->gaps ? "What it has shows no gain" : "Nothing to gain",
                       100 * KD_MIN_SAVING_SHARE);
    kd_bytes_print(&text,
                   baseline->is_recorded ? " of the %s for which the application was busy."
                                         : " of a simulated run of %s.",
                   kd_label_seconds(seconds).text);
    if (best && app->is_spark) {
        kd_bytes_print(&text, " The range is ");
        kd_print_saving_range(&text, best->saving, seconds);
        kd_bytes_print(&text, ".");
    }
    bool has_guesses = false;
    for (uint32_t i = 0; i < app->datasets.count; i++)
        has_guesses |= kd_is_size_guessed(app, i);
    if (has_guesses)
        kd_bytes_print(&text, " Some block sizes are guesses, so the memory figures are too.");
    return text.items;
}

char *kd_describe_recorded_run(const struct kd_baseline *baseline)
{
    const struct kd_application *app = baseline->application;
    const struct kd_recorded_counts *counts = &app->recorded;
    kd_bytes text = {0};
    if (!app->is_spark)
        return NULL;
    kd_bytes_print(&text, "The recorded run was busy for %s",
                   kd_label_seconds(app->timeline.busy_seconds).text);
    if (!counts->are_recomputations_certain)
        kd_bytes_print(&text, ". The log cannot tell how many blocks it recomputed");
    else
        kd_bytes_print(&text, ", and recomputed %s",
                       kd_label_plural(counts->recomputed_blocks, "cached block").text);
    if (counts->are_recomputations_certain && counts->lost_blocks > 0)
        kd_bytes_print(&text, ", of which %s had gone with their executors",
                       kd_label_count(counts->lost_blocks).text);
    if (counts->spilled_blocks > 0)
        kd_bytes_print(&text, ". It spilled %s to disk, and read %s back",
                       kd_label_plural(counts->spilled_blocks, "block").text,
                       kd_label_count(counts->disk_hits).text);
    kd_bytes_print(&text, ".");
    if (!baseline->is_reproduced)
        kd_bytes_print(
            &text,
            " The model of Spark's memory cannot reproduce that, so nothing is "
            "predicted for other memory (--memory too), another policy or an earlier unpersist.");
    return text.items;
}

char *kd_describe_plugin(const struct kd_advice_findings *findings)
{
    const struct kd_baseline *baseline = &findings->baseline;
    struct kd_saving saving;
    if (!findings->application.log.settings.has_plugin)
        return NULL;
    kd_bytes text = {0};
    kd_bytes_print(&text, "kindling's plugin was on. ");
    if (!kd_estimate_plugin_saving(findings, &saving)) {
        kd_bytes_print(&text, "To see what it achieved, give a run without it as --before.");
        return text.items;
    }
    kd_bytes_print(
        &text, "With it, %s recomputed or read from disk. The model of Spark's own LRU has %s",
        kd_label("%s %s", kd_label_plural(kd_misses_of(&baseline->outcome), "block").text,
                 kd_misses_of(&baseline->outcome) == 1 ? "was" : "were")
            .text,
        kd_label_count(kd_misses_of(&baseline->modelled)).text);
    if (kd_misses_of(&baseline->modelled) <= kd_misses_of(&baseline->outcome) ||
        saving.seconds <= 0) {
        kd_bytes_print(&text, ", so the plugin saved nothing.");
        return text.items;
    }
    kd_bytes_print(&text,
                   ", so the plugin saved about %s: ", kd_label_seconds(saving.seconds).text);
    kd_print_saving_range(&text, saving, baseline->modelled.seconds);
    kd_bytes_print(&text, " of that run.");
    return text.items;
}

static bool still_advises(const struct kd_advice_findings *findings, enum kd_advice_kind kind)
{
    const struct kd_advice *best = kd_best_advice(findings);
    return best && best->kind == kind;
}

char *kd_describe_comparison(const struct kd_advice_findings *before,
                             const struct kd_advice_findings *after)
{
    if (!before)
        return NULL;
    const struct kd_application *was = &before->application;
    const struct kd_application *now = &after->application;
    double seconds = was->timeline.busy_seconds;
    double saving = seconds - now->timeline.busy_seconds;
    kd_bytes text = {0};
    kd_bytes_print(&text, "The change %s %s, or %.0f%%: the busy time went from %s to %s.",
                   saving < 0 ? "cost" : "saved", kd_label_seconds(fabs(saving)).text,
                   percent_of(fabs(saving), seconds), kd_label_seconds(seconds).text,
                   kd_label_seconds(now->timeline.busy_seconds).text);
    kd_bytes_print(&text, " Tasks went from %s to %s", kd_label_count(was->log.tasks.count).text,
                   kd_label_count(now->log.tasks.count).text);
    if (was->recorded.are_recomputations_certain && now->recorded.are_recomputations_certain)
        kd_bytes_print(&text, ", recomputed blocks from %s to %s",
                       kd_label_count(was->recorded.recomputed_blocks).text,
                       kd_label_count(now->recorded.recomputed_blocks).text);
    kd_bytes_print(&text, ", and cache hits from %s to %s.",
                   kd_label_count(was->recorded.hits).text,
                   kd_label_count(now->recorded.hits).text);
    const struct kd_advice *best = kd_best_advice(before);
    if (best) {
        kd_bytes_print(&text, " The earlier run's first advice had a range of ");
        kd_print_saving_range(&text, best->saving, before->baseline.outcome.seconds);
        kd_bytes_print(&text, ", and advice of its kind %s first.",
                       still_advises(after, best->kind) ? "still comes" : "no longer comes");
    }
    if (was->gaps || now->gaps)
        kd_bytes_print(&text, " The %s log %s, so the runs may not compare.",
                       was->gaps ? "earlier" : "later", was->gaps ? was->gaps : now->gaps);
    else if (strcmp(kd_name_of_application(was), kd_name_of_application(now)) != 0)
        kd_bytes_print(&text, " The two applications have different names.");
    kd_bytes_print(&text, " One pair of runs cannot tell a small change from noise.");
    return text.items;
}
