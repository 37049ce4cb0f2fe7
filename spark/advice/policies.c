/* Only the simulator has these policies, and it does not run a log's tasks as they were recorded.
 * So for a log it is given the memory in which its LRU has the baseline's misses, and it says only
 * what share of their cost a policy would save. */
#include "spark/advice/policies.h"

#include <math.h>

#include "spark/advice/kinds.h"
#include "spark/advice/memory_fit.h"
#include "spark/plan/plan_file.h"

enum {
    CALIBRATION_STEPS = 10
};

struct calibration {
    uint64_t memory_bytes;
    struct kd_outcome lru;
    struct kd_outcome unlimited;
};

/* Bisects from the memory that the replay had, as if less memory always gave more misses. */
static bool calibrate(struct calibration *self, const struct kd_baseline *baseline,
                      uint64_t memory_bytes, uint64_t misses)
{
    uint64_t low = 0;
    uint64_t high = 2 * KD_MAX(memory_bytes, baseline->application->pool_bytes);
    self->memory_bytes = memory_bytes;
    for (unsigned step = 0; step < CALIBRATION_STEPS; step++) {
        struct kd_cache_config config = {KD_LRU, self->memory_bytes};
        bool ends = kd_baseline_simulate(baseline, &config, &self->lru);
        if (ends && kd_misses_agree(kd_misses_of(&self->lru), misses))
            return kd_baseline_simulate(baseline, &(struct kd_cache_config){KD_LRU, KD_UNLIMITED},
                                        &self->unlimited) &&
                   self->lru.seconds > self->unlimited.seconds;
        *(!ends || kd_misses_of(&self->lru) > misses ? &low : &high) = self->memory_bytes;
        self->memory_bytes = low + (high - low) / 2;
    }
    return false;
}

static double share_saved(const struct calibration *self, const struct kd_outcome *outcome)
{
    return (self->lru.seconds - outcome->seconds) / (self->lru.seconds - self->unlimited.seconds);
}

bool kd_predict_policy(const struct kd_baseline *baseline, struct kd_policy_config policy,
                       uint64_t memory_bytes, struct kd_outcome *outcome)
{
    const struct kd_application *app = baseline->application;
    struct kd_cache_config config = {policy, memory_bytes, app->profile.horizon};
    if (!app->is_spark)
        return kd_baseline_simulate(baseline, &config, outcome);
    uint64_t lost = kd_misses_of(&baseline->unlimited);
    if (kd_misses_of(outcome) <= lost)
        return true;
    struct calibration calibration;
    struct kd_outcome simulated;
    if (!calibrate(&calibration, baseline, memory_bytes, kd_misses_of(outcome) - lost))
        return false;
    config = (struct kd_cache_config){policy, calibration.memory_bytes, KD_HORIZON_LEARNED};
    if (!kd_baseline_simulate(baseline, &config, &simulated))
        return false;
    outcome->seconds -= fmin(share_saved(&calibration, &simulated), 1) *
                        (outcome->seconds - baseline->unlimited.seconds);
    outcome->counts = simulated.counts;
    outcome->counts.misses += lost;
    return true;
}

/* The plugin learns the future as the application runs, and cannot refuse a block as the simulated
 * policy can. So it may save much less, or with a plan, as much as a policy that is told all. */
static bool price_plugin(const struct kd_baseline *baseline, const struct calibration *calibration,
                         struct kd_policy_config policy, struct kd_saving *saving)
{
    struct kd_cache_config learning = {policy, calibration->memory_bytes, KD_HORIZON_LEARNED};
    struct kd_cache_config told = {policy, calibration->memory_bytes, KD_HORIZON_APP};
    struct kd_outcome outcomes[2];
    if (!kd_baseline_simulate(baseline, &learning, &outcomes[0]) ||
        !kd_baseline_simulate(baseline, &told, &outcomes[1]))
        return false;
    *saving = kd_baseline_share_of_loss(baseline, share_saved(calibration, &outcomes[0]));
    struct kd_saving best =
        kd_baseline_share_of_loss(baseline, share_saved(calibration, &outcomes[1]));
    saving->low = fmin(saving->low, saving->low / 2);
    saving->high = fmax(saving->high, best.high);
    return true;
}

static void advise_on_plugin(struct kd_advice_list *list, const struct kd_baseline *baseline,
                             const kd_policy_configs *policies)
{
    struct calibration calibration;
    uint64_t misses = kd_misses_of(&baseline->outcome);
    if (baseline->application->log.settings.has_plugin || !kd_is_whole_run(baseline) ||
        !calibrate(&calibration, baseline, baseline->memory_bytes,
                   misses - KD_MIN(kd_misses_of(&baseline->unlimited), misses)))
        return;
    for (size_t i = 0; i < policies->count; i++) {
        struct kd_advice advice = {KD_ADVICE_POLICY, .policy = policies->items[i].type};
        if (kd_plugin_supports(advice.policy) &&
            price_plugin(baseline, &calibration, policies->items[i], &advice.saving) &&
            advice.saving.seconds > 0)
            KD_PUSH(list->all, advice);
    }
}

void kd_advise_on_policies(struct kd_advice_list *list, const struct kd_baseline *baseline,
                           const kd_policy_configs *policies)
{
    if (!baseline->is_reproduced || !kd_suffers_from_eviction(baseline))
        return;
    if (baseline->application->is_spark) {
        advise_on_plugin(list, baseline, policies);
        return;
    }
    for (size_t i = 0; i < policies->count; i++) {
        struct kd_advice advice = {KD_ADVICE_POLICY, .policy = policies->items[i].type};
        struct kd_outcome outcome;
        if (!kd_predict_policy(baseline, policies->items[i], baseline->memory_bytes, &outcome))
            continue;
        kd_saving_add(&advice.saving, baseline->outcome.seconds - outcome.seconds, KD_EXACT);
        KD_PUSH(list->all, advice);
    }
}
