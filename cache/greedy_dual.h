/* What the GreedyDual policies share. A block's key is its worth plus the key of the last victim
 * before its use, so blocks age without being touched. */
#ifndef KD_CACHE_GREEDY_DUAL_H
#define KD_CACHE_GREEDY_DUAL_H

#include "cache/policy.h"

/* A policy's whole state. */
struct kd_greedy_dual {
    double inflation; /* the papers' L */
    bool costs_time;
};

/* Keys are this many times the papers', to round as they do in libCacheSim. */
#define KD_GREEDY_DUAL_SCALE 1e6

/* L + frequency x C / S. */
static inline double kd_greedy_dual_key(const struct kd_greedy_dual *self,
                                        const struct kd_block *block, double frequency)
{
    return self->inflation + frequency * kd_block_cost(block, self->costs_time) *
                                 KD_GREEDY_DUAL_SCALE / (double)KD_MAX(block->size_bytes, 1U);
}

static inline const struct kd_block *kd_greedy_dual_victim(void *state,
                                                           const struct kd_decision *decision)
{
    struct kd_greedy_dual *self = state;
    const struct kd_block *victim = kd_lowest_ranked(self, decision);
    self->inflation = victim->rank.weight;
    return victim;
}

#endif
