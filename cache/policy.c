#include "cache/policy.h"

#include <strings.h>

#define KD_POLICY(name) extern const struct kd_policy kd_policy_##name;
#include "cache/policies/table.h"
#undef KD_POLICY

const struct kd_policy *const kd_policies[] = {
#define KD_POLICY(name) &kd_policy_##name,
#include "cache/policies/table.h" /* NOLINT(readability-duplicate-include) */
    NULL,
};

const struct kd_policy *kd_policy_find(const char *name, struct kd_error *error)
{
    for (size_t i = 0; kd_policies[i]; i++)
        if (strcasecmp(kd_policies[i]->name, name) == 0)
            return kd_policies[i];
    struct kd_guess guess = {.typed = name};
    for (size_t i = 0; kd_policies[i]; i++)
        kd_guess_consider(&guess, kd_policies[i]->name);
    kd_guess_fail(&guess, "policy", error);
    return NULL;
}

void kd_policies_declare_options(struct kd_settings *settings)
{
    for (size_t i = 0; kd_policies[i]; i++)
        kd_settings_declare(settings, kd_policies[i]->name, kd_policies[i]->options);
}

struct kd_label kd_label_reads_left(const struct kd_block *block)
{
    uint32_t count = block->outlook.reads_left;
    return kd_label("%s left", count ? kd_label_plural(count, "read").text : "no reads");
}
