/* The exact optimum, by dynamic programming over what memory holds. */
#ifndef KD_SIMULATOR_SEARCH_H
#define KD_SIMULATOR_SEARCH_H

#include "simulator/simulation.h"

/* `best` comes in as any run, and goes out as the best. `least_stage_seconds` has a lower bound for
 * each stage. False if the search is too large, as it is with several tasks at once in an executor,
 * or over 64 persisted blocks. */
bool kd_search_exactly(const struct kd_scenario *scenario, const struct kd_cache_config *config,
                       const double *least_stage_seconds, struct kd_outcome *best);

#endif
