/* The sentences that the terminal, the JSON and the page share. The caller frees each result. */
#ifndef KD_SPARK_ADVICE_SENTENCES_H
#define KD_SPARK_ADVICE_SENTENCES_H

#include "spark/advice/findings.h"

/* advice_sentences.c */
char *kd_describe_advice(const struct kd_baseline *baseline, const struct kd_advice *advice);

/* run_sentences.c. Each returns NULL if it does not apply. */
char *kd_describe_setup(const struct kd_baseline *baseline);
char *kd_describe_verdict(const struct kd_advice_findings *findings);
char *kd_describe_recorded_run(const struct kd_baseline *baseline);
char *kd_describe_plugin(const struct kd_advice_findings *findings);
char *kd_describe_comparison(const struct kd_advice_findings *before,
                             const struct kd_advice_findings *after);
/* Appends "8.00 s to 12.0 s, or 20% to 30%". */
void kd_print_saving_range(kd_bytes *text, struct kd_saving saving, double of_seconds);

static inline const char *kd_name_of_application(const struct kd_application *application)
{
    return application->profile.name ? application->profile.name : "profile";
}

static inline bool kd_is_size_guessed(const struct kd_application *app, uint32_t dataset)
{
    return app->is_spark && app->profile.dag.datasets.items[dataset].level != KD_NOT_PERSISTED &&
           app->datasets.items[dataset].size_source <= KD_SIZE_GUESSED;
}

#endif
