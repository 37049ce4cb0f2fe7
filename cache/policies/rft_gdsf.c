/* RFT-GDSF (Benadit, Francis and Nadhiya): GDSF, with the predicted class, 0 or 1, added to the
 * key. Size is in bytes, so beside F / S a class of 1 is large. */
#include "cache/greedy_dual.h"

static struct kd_rank rank(void *self, const struct kd_block *block)
{
    double key = kd_greedy_dual_key(self, block, block->uses);
    return (struct kd_rank){.weight = key + block->will_return * KD_GREEDY_DUAL_SCALE};
}

const struct kd_policy kd_policy_rft_gdsf = {
    .name = "rft-gdsf",
    .summary = "GDSF, but what a random forest expects to return is kept longer",
    .needs_predictions = true,
    .state_size = sizeof(struct kd_greedy_dual),
    .rank = rank,
    .victim = kd_greedy_dual_victim,
};
