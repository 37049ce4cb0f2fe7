#include "base/settings.h"

#include <assert.h>
#include <ctype.h>
#include <math.h>
#include <strings.h>

#include "base/units.h"

void kd_settings_free(struct kd_settings *self)
{
    for (size_t i = 0; i < self->all.count; i++)
        kd_words_free(&self->all.items[i].given);
    free(self->all.items);
    *self = (struct kd_settings){0};
}

static struct kd_setting *find(const struct kd_settings *self, const char *name)
{
    for (size_t i = 0; i < self->all.count; i++)
        if (strcmp(self->all.items[i].option->name, name) == 0)
            return &self->all.items[i];
    return NULL;
}

void kd_settings_declare(struct kd_settings *self, const char *group,
                         const struct kd_option *options)
{
    for (; options && options->name; options++)
        if (!find(self, options->name))
            KD_PUSH(self->all, (struct kd_setting){.option = options, .group = group});
}

const struct kd_option *kd_settings_option(const struct kd_settings *self, const char *name)
{
    const struct kd_setting *setting = find(self, name);
    return setting ? setting->option : NULL;
}

static bool check_choice(const struct kd_option *option, const char *value, struct kd_error *error)
{
    kd_words choices = kd_words_split(option->value_name, '|');
    bool found = false;
    for (size_t i = 0; i < choices.count; i++)
        found |= strcasecmp(choices.items[i], value) == 0;
    kd_words_free(&choices);
    return found ||
           KD_FAIL(error, "--%s takes %s, not '%s'", option->name, option->value_name, value);
}

static bool check_integer(const struct kd_option *option, const char *value, struct kd_error *error)
{
    uint64_t integer;
    if (kd_parse_integer(value, strlen(value), &integer) && (double)integer >= option->min &&
        (double)integer <= option->max)
        return true;
    uint64_t max = option->max < 0x1p64 ? (uint64_t)option->max : UINT64_MAX;
    return KD_FAIL(error, "--%s takes a whole number from %.0f to %s, not '%s'", option->name,
                   option->min, kd_label_count(max).text, value);
}

static bool check_numbers(const struct kd_option *option, const char *value, struct kd_error *error)
{
    kd_words names = kd_words_split(option->value_name, ',');
    kd_words words = kd_words_split(value, ',');
    size_t wanted = names.count;
    bool ok = words.count == wanted;
    for (size_t i = 0; ok && i < wanted; i++) {
        double number;
        ok = kd_parse_number(words.items[i], strlen(words.items[i]), &number) &&
             number >= option->min && number <= option->max;
    }
    kd_words_free(&names);
    kd_words_free(&words);
    return ok || KD_FAIL(error, "--%s takes %s from %g to %g, not '%s'", option->name,
                         kd_label_plural(wanted, "number").text, option->min, option->max, value);
}

static bool check(const struct kd_option *option, const char *value, struct kd_error *error)
{
    switch (option->kind) {
    case KD_OPTION_CHOICE:
        return check_choice(option, value, error);
    case KD_OPTION_INTEGER:
        return check_integer(option, value, error);
    case KD_OPTION_NUMBER:
        return check_numbers(option, value, error);
    case KD_OPTION_TEXT:
        return *value || KD_FAIL(error, "--%s needs a value", option->name);
    case KD_OPTION_FLAG:
        break;
    }
    return !*value || KD_FAIL(error, "--%s takes no value", option->name);
}

static bool fail_unknown(const struct kd_settings *self, const char *name, struct kd_error *error)
{
    /* What one command calls by the first name, another may call by the second. */
    static const char *const cousins[][2] = {
        {"cache", "memory"}, {"memory", "cache"}, {"policy", "strategy"}, {"strategy", "policy"}};
    struct kd_guess guess = {.typed = name};
    for (size_t i = 0; i < KD_COUNT(cousins); i++)
        if (strcmp(name, cousins[i][0]) == 0)
            guess.typed = cousins[i][1];
    for (size_t i = 0; i < self->all.count; i++)
        kd_guess_consider(&guess, self->all.items[i].option->name);
    if (guess.closest)
        return KD_FAIL(error, "unknown option --%s: did you mean --%s?", name, guess.closest);
    return KD_FAIL(error, "unknown option --%s: --help lists the options", name);
}

bool kd_settings_set(struct kd_settings *self, const char *name, const char *value,
                     struct kd_error *error)
{
    struct kd_setting *setting = find(self, name);
    if (!setting)
        return fail_unknown(self, name, error);
    if (!check(setting->option, value, error))
        return false;
    KD_PUSH(setting->given, kd_copy_text(value));
    if (setting->option->kind == KD_OPTION_CHOICE)
        for (char *at = KD_LAST(setting->given); *at; at++)
            *at = (char)tolower((unsigned char)*at);
    return true;
}

static const struct kd_setting *declared(const struct kd_settings *self, const char *name)
{
    const struct kd_setting *setting = find(self, name);
    assert(setting && "the option was never declared");
    return setting;
}

bool kd_setting_given(const struct kd_settings *self, const char *name)
{
    return declared(self, name)->given.count > 0;
}

const kd_words *kd_setting_values(const struct kd_settings *self, const char *name)
{
    return &declared(self, name)->given;
}

const char *kd_setting_text(const struct kd_settings *self, const char *name)
{
    const struct kd_setting *setting = declared(self, name);
    return setting->given.count ? KD_LAST(setting->given) : setting->option->fallback;
}

bool kd_setting_is(const struct kd_settings *self, const char *name, const char *choice)
{
    const char *text = kd_setting_text(self, name);
    return text && strcasecmp(text, choice) == 0;
}

uint64_t kd_setting_integer(const struct kd_settings *self, const char *name)
{
    const char *text = kd_setting_text(self, name);
    return text ? strtoull(text, NULL, 10) : 0;
}

double kd_setting_number_at(const struct kd_settings *self, const char *name, size_t index)
{
    const char *text = kd_setting_text(self, name);
    for (; text && index > 0; index--) {
        text = strchr(text, ',');
        text = text ? text + 1 : NULL;
    }
    return text ? strtod(text, NULL) : (double)NAN;
}

double kd_setting_number(const struct kd_settings *self, const char *name)
{
    return kd_setting_number_at(self, name, 0);
}
