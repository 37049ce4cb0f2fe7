#include "spark/advice/findings.h"

#include "spark/sources/zip.h"

static bool comes_before(const struct kd_advice *advice, const struct kd_advice *other)
{
    if (advice->saving.seconds != other->saving.seconds)
        return advice->saving.seconds > other->saving.seconds;
    return advice->kind < other->kind;
}

/* An insertion sort keeps ties in order, unlike qsort. */
static void sort_by_saving(struct kd_advice *advice, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        struct kd_advice moved = advice[i];
        size_t at = i;
        for (; at > 0 && comes_before(&moved, &advice[at - 1]); at--)
            advice[at] = advice[at - 1];
        advice[at] = moved;
    }
}

bool kd_advice_findings_gather(struct kd_advice_findings *self, const char *path,
                               const struct kd_advise_config *config, struct kd_error *error)
{
    *self = (struct kd_advice_findings){.baseline.application = &self->application};
    struct kd_zip *zip = NULL;
    const char *unpacked = kd_unpack_if_zip(path, &zip, error);
    bool is_read = unpacked && kd_application_read(&self->application, unpacked, error);
    kd_zip_close(zip);
    if (!is_read)
        return false;
    if (!kd_baseline_find(&self->baseline, config->has_memory ? &config->memory : NULL, error))
        return KD_FAIL_WITHIN(error, "%s", path);
    kd_advise_on_eviction(&self->advice, &self->baseline);
    kd_advise_on_policies(&self->advice, &self->baseline, &config->policies);
    kd_advise_on_queries(&self->advice, &self->baseline);
    kd_advise_on_persistence(&self->advice, &self->baseline);
    sort_by_saving(self->advice.all.items, self->advice.all.count);
    return true;
}

void kd_advice_findings_free(struct kd_advice_findings *self)
{
    for (size_t i = 0; i < self->advice.all.count; i++)
        kd_advice_free(&self->advice.all.items[i]);
    free(self->advice.all.items);
    kd_baseline_free(&self->baseline);
    kd_application_free(&self->application);
}

const struct kd_advice *kd_best_advice(const struct kd_advice_findings *self)
{
    const struct kd_advice *first = self->advice.all.count > 0 ? self->advice.all.items : NULL;
    double least = KD_MIN_SAVING_SHARE * self->baseline.outcome.seconds;
    return first && first->saving.seconds > least ? first : NULL;
}

bool kd_estimate_plugin_saving(const struct kd_advice_findings *self, struct kd_saving *saving)
{
    const struct kd_baseline *baseline = &self->baseline;
    *saving = (struct kd_saving){0};
    kd_saving_add(saving, baseline->modelled.seconds - baseline->outcome.seconds, KD_MODEL_MARGIN);
    return baseline->is_reproduced && baseline->is_recorded;
}
