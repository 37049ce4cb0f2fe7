/* `kindling advise`: it reads an application, finds the baseline, gathers each kind of advice
 * and reports it. The work is bounded by a count of steps, so the results repeat exactly. */
#ifndef KD_SPARK_ADVICE_ADVISE_H
#define KD_SPARK_ADVICE_ADVISE_H

#include "cache/policy.h"
#include "report/outputs.h"

struct kd_advise_config {
    const char *path;        /* an event log or a profile */
    const char *before_path; /* the log of an earlier run to compare it with, or NULL */
    bool has_memory;         /* if false, the log's memory is used, or a profile's working set */
    struct kd_size memory;
    kd_policy_configs policies; /* the alternatives to LRU */
    struct kd_policy_config plan_policy;
};

bool kd_advise(const struct kd_advise_config *config, struct kd_outputs *outputs,
               struct kd_error *error);

/* What a ranking of applications shows of one. */
struct kd_advice_summary {
    char *name;
    char *text; /* the advice that saves the most, or the verdict if none is worth taking */
    double saving_seconds; /* of that advice, or 0 */
    double saving_low_seconds;
    double saving_high_seconds;
    double busy_seconds;
    bool is_incomplete; /* the log dropped events, lacks its start or end, or has a failed job */
};

/* Prints nothing, but adds the members of `advise --json` to the open object of `document`. The
 * caller frees the summary's texts. On failure, neither is changed. */
bool kd_advise_into(const struct kd_advise_config *config, struct kd_json_writer *document,
                    struct kd_advice_summary *summary, struct kd_error *error);

#endif
