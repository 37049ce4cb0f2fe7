/* `kindling advise` on many applications: it advises on each in turn, and ranks them by saving. */
#ifndef KD_SPARK_ADVICE_RANKING_H
#define KD_SPARK_ADVICE_RANKING_H

#include "spark/advice/advise.h"
#include "spark/sources/sources.h"

/* Ignores the configuration's `path`. A log that cannot be read gets a warning, and the others are
 * still ranked. If none can be read, the warnings have said why, so the error is left empty. */
bool kd_rank_applications(const struct kd_advise_config *config, const struct kd_sources *sources,
                          const struct kd_outputs *outputs, struct kd_error *error);

#endif
