/* Spark learns a block's size only by building it, in memory that it takes from the store. */
#ifndef KD_SIMULATOR_UNROLL_H
#define KD_SIMULATOR_UNROLL_H

#include "scheduler/costs.h"
#include "scheduler/walk.h"

/* What is reserved for the persisted block that a step of `job` works towards, or 0 if there is
 * none. The step computes the walk's latest block, or reads it back. */
uint64_t kd_unroll_reservation(const struct kd_walk *walk, const struct kd_costs *costs,
                               uint32_t job);

#endif
