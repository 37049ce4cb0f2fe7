/* Fits what a log does not record about memory, until a replay reproduces the recorded run. */
#ifndef KD_SPARK_ADVICE_MEMORY_FIT_H
#define KD_SPARK_ADVICE_MEMORY_FIT_H

#include "spark/advice/log_replay.h"

/* Returns the blocks that a run had to recompute or read from disk. */
static inline uint64_t kd_misses_of(const struct kd_outcome *outcome)
{
    return outcome->counts.misses + outcome->counts.disk_hits;
}

/* Returns whether a model's count of misses is close enough to a recorded one. */
bool kd_misses_agree(uint64_t modelled, uint64_t recorded);

/* Sets `config->memory` to the model that comes closest to `recorded`, and returns whether it
 * agrees in both its misses and its time. With `is_upper_bound`, any fewer misses agree. */
bool kd_fit_memory(const struct kd_application *app, struct kd_log_replay_config *config,
                   const struct kd_outcome *recorded, bool is_upper_bound);

#endif
