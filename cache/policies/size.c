/* Williams et al., "Removal Policies in Network Caches for World-Wide Web Documents", 1996. */
#include "cache/policy.h"

static struct kd_rank rank(void *self, const struct kd_block *block)
{
    (void)self;
    return (struct kd_rank){.weight = -(double)block->size_bytes};
}

const struct kd_policy kd_policy_size = {
    .name = "size",
    .summary = "evicts the largest block",
    .rank = rank,
    .victim = kd_lowest_ranked,
};
