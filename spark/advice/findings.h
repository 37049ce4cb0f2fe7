/* Everything that `advise` finds out about one application. */
#ifndef KD_SPARK_ADVICE_FINDINGS_H
#define KD_SPARK_ADVICE_FINDINGS_H

#include "spark/advice/advise.h"
#include "spark/advice/kinds.h"

/* Its parts point to each other, so it must not move. */
struct kd_advice_findings {
    struct kd_application application;
    struct kd_baseline baseline;
    struct kd_advice_list advice; /* the largest saving first */
};

/* `path` is a log, a zip of one, or a profile. Free the findings even after a failure. */
bool kd_advice_findings_gather(struct kd_advice_findings *self, const char *path,
                               const struct kd_advise_config *config, struct kd_error *error);
void kd_advice_findings_free(struct kd_advice_findings *self);

/* Saving a smaller share of the run is within the error of the estimates. */
#define KD_MIN_SAVING_SHARE 0.01

/* Returns the first advice, or NULL if none saves enough to be worth taking. */
const struct kd_advice *kd_best_advice(const struct kd_advice_findings *self);
/* Estimates what the plugin saved, from a replay under LRU. Returns false if it cannot. */
bool kd_estimate_plugin_saving(const struct kd_advice_findings *self, struct kd_saving *saving);

#endif
