/* Declared options and their values. Commands, policies, readers and workloads each declare their
 * own, and all are checked here. kindling.h has the calls that read them. */
#ifndef KD_BASE_SETTINGS_H
#define KD_BASE_SETTINGS_H

#include "base/error.h"
#include "base/words.h"

#define KD_SEED_OPTION                                                                             \
    {                                                                                              \
        "seed", KD_OPTION_INTEGER, "N", "1", "for whatever is random", 0, 0x1p64                   \
    }

struct kd_setting {
    const struct kd_option *option;
    const char *group; /* its heading in help, or NULL */
    kd_words given;    /* in order; the last one counts */
};

/* Starts as all zeros. */
struct kd_settings {
    KD_VECTOR(struct kd_setting) all;
};

void kd_settings_free(struct kd_settings *self);

/* Borrows `group` and `options`, which may be NULL. The first declaration of a name stands. */
void kd_settings_declare(struct kd_settings *self, const char *group,
                         const struct kd_option *options);
const struct kd_option *kd_settings_option(const struct kd_settings *self, const char *name);

/* Checks and copies a value. An unknown name is an error that suggests the closest one. */
bool kd_settings_set(struct kd_settings *self, const char *name, const char *value,
                     struct kd_error *error);

/* Every value of an option that may be repeated. */
const kd_words *kd_setting_values(const struct kd_settings *self, const char *name);
/* The number at `index` of an option that takes several. */
double kd_setting_number_at(const struct kd_settings *self, const char *name, size_t index);

#endif
