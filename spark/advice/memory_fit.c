#include "spark/advice/memory_fit.h"

#include <math.h>

static const double MAX_MISS_ERROR = 0.2;
static const double MAX_TIME_ERROR = 0.1;

enum {
    STEPS_OF_OTHER_BYTES = 24
};

bool kd_misses_agree(uint64_t modelled, uint64_t recorded)
{
    if (modelled == 0 || recorded == 0)
        return modelled == recorded;
    return fabs((double)modelled - (double)recorded) <= fmax(MAX_MISS_ERROR * (double)recorded, 1);
}

struct memory_fit {
    const struct kd_application *app;
    struct kd_log_replay_config *config;
    const struct kd_outcome *recorded;
    bool is_upper_bound;
    double best_error; /* at most 1 if the best model agrees */
    struct kd_memory_model best;
};

/* Returns how many more misses the model has than the recorded run. */
static double try_model(struct memory_fit *self, struct kd_memory_model model)
{
    struct kd_outcome outcome;
    self->config->memory = model;
    if (!kd_log_replay(self->app, self->config, &outcome))
        return INFINITY;
    double recorded = (double)kd_misses_of(self->recorded);
    double excess = (double)kd_misses_of(&outcome) - recorded;
    double time_error = fabs(outcome.seconds / fmax(self->recorded->seconds, 1e-9) - 1);
    if (self->is_upper_bound && excess <= 0)
        excess = time_error = 0;
    double error = fmax(fabs(excess) / fmax(MAX_MISS_ERROR * recorded, 1),
                        self->recorded->seconds > 0 ? time_error / MAX_TIME_ERROR : 0);
    if (excess != 0 && !kd_misses_agree(kd_misses_of(&outcome), kd_misses_of(self->recorded)))
        error += 1;
    if (error < self->best_error) {
        self->best_error = error;
        self->best = model;
    }
    return excess;
}

/* It starts from what the log says of execution memory. If that gives too many misses, it assumes
 * less of it. Then it takes memory away in steps, until the model has the recorded misses. */
bool kd_fit_memory(const struct kd_application *app, struct kd_log_replay_config *config,
                   const struct kd_outcome *recorded, bool is_upper_bound)
{
    static const struct kd_memory_model models[] = {{1, true},    {0.75, true}, {0.5, true},
                                                    {0.25, true}, {0, true},    {0, false}};
    struct memory_fit fit = {app, config, recorded, is_upper_bound, INFINITY, models[0]};
    struct kd_memory_model model;
    double excess = INFINITY;
    for (size_t i = 0; excess > 0 && i < KD_COUNT(models); i++)
        excess = try_model(&fit, model = models[i]);
    for (uint64_t i = 1; excess < 0 && i < STEPS_OF_OTHER_BYTES; i++) {
        model.other_bytes =
            (uint64_t)((double)app->pool_bytes * pow((double)i / STEPS_OF_OTHER_BYTES, 1.5));
        excess = try_model(&fit, model);
    }
    config->memory = fit.best;
    return fit.best_error <= 1;
}
