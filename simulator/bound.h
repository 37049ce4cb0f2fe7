/* A time that no policy can beat. docs/simulator.md has the argument. */
#ifndef KD_SIMULATOR_BOUND_H
#define KD_SIMULATOR_BOUND_H

#include "simulator/simulation.h"

struct kd_bound {
    double seconds;
    double *stage_seconds; /* the least that each stage alone can take; the caller frees them */
};

bool kd_bound_find(struct kd_bound *self, const struct kd_scenario *scenario,
                   const struct kd_cache_config *config, struct kd_error *error);

#endif
