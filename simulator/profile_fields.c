#include "simulator/profile_fields.h"

#include <inttypes.h>
#include <math.h>
#include <strings.h>

#include "base/utf8.h"
#include "base/words.h"

/* A petabyte, or 30 million years: sums of these stay exact, or at least finite. */
static const double MAX_AMOUNT = 1e15;

static void fail_unknown(struct kd_scanner *at, const char *key, const struct kd_field *fields)
{
    struct kd_guess guess = {.typed = key};
    for (; fields->key; fields++)
        kd_guess_consider(&guess, fields->key);
    if (guess.closest)
        kd_scan_fail(at, "unknown key \"%s\": did you mean \"%s\"?", key, guess.closest);
    else
        kd_scan_fail(at, "unknown key \"%s\"", key);
}

void kd_fields_read(struct kd_scanner *scanner, struct kd_field *fields)
{
    struct kd_scanner start = *scanner;
    kd_scan_object(scanner);
    for (const char *key; (key = kd_scan_next_key(scanner)); kd_scan_skip(scanner)) {
        struct kd_field *field = fields;
        while (field->key && strcmp(field->key, key) != 0)
            field++;
        if (field->key && field->value.at)
            kd_scan_fail(scanner, "\"%s\" is given twice", key);
        else if (field->key)
            field->value = *scanner;
        else if (strcmp(key, "comment") != 0)
            fail_unknown(scanner, key, fields);
    }
    kd_scan_peek(&start);
    for (; fields->key; fields++)
        if (fields->is_required && !fields->value.at)
            kd_scan_fail(&start, "\"%s\" is missing", fields->key);
}

static bool is_readable(const struct kd_field *self)
{
    return self->value.at && kd_scan_ok(&self->value);
}

/* Ends the reading of a value, which skipping it checked only loosely. */
static void finish(struct kd_field *self)
{
    kd_scan_peek(&self->value);
    if (!strchr(",]}", *self->value.at))
        kd_scan_fail(&self->value, "expected a comma after the value");
    if (!kd_scan_ok(&self->value))
        kd_error_prefix(&self->value.scan->failure, "\"%s\"", self->key);
}

static double read_amount(struct kd_scanner *scanner)
{
    double amount = kd_scan_number(scanner);
    if (amount >= 0 && amount <= MAX_AMOUNT)
        return amount;
    kd_scan_fail(scanner, amount < 0 ? "%.15g is negative" : "%g is too large", amount);
    return 0;
}

double kd_field_amount(struct kd_field *self, double fallback)
{
    if (!is_readable(self))
        return fallback;
    double amount = read_amount(&self->value);
    finish(self);
    return amount;
}

uint64_t kd_field_integer(struct kd_field *self, uint64_t min, uint64_t max, uint64_t fallback)
{
    if (!is_readable(self))
        return fallback;
    double number = kd_scan_number(&self->value);
    if (number < (double)min || number > (double)max || number != floor(number))
        kd_scan_fail(&self->value, "%.15g is not a whole number from %" PRIu64 " to %" PRIu64,
                     number, min, max);
    finish(self);
    return kd_scan_ok(&self->value) ? (uint64_t)number : fallback;
}

char *kd_field_text(struct kd_field *self)
{
    if (!is_readable(self))
        return NULL;
    char *text = kd_printable(kd_scan_string(&self->value));
    finish(self);
    return text;
}

size_t kd_field_choice(struct kd_field *self, const char *words)
{
    if (!is_readable(self))
        return 0;
    const char *text = kd_scan_string(&self->value);
    kd_words choices = kd_words_split(words, '|');
    size_t index = choices.count - 1;
    while (index > 0 && strcasecmp(choices.items[index], text) != 0)
        index--;
    if (strcasecmp(choices.items[index], text) != 0)
        kd_scan_fail(&self->value, "\"%s\" is not one of %s", text, words);
    kd_words_free(&choices);
    finish(self);
    return index;
}

struct kd_series kd_field_series(struct kd_field *self, uint32_t partitions)
{
    if (!is_readable(self) || kd_scan_peek(&self->value) != KD_JSON_ARRAY)
        return (struct kd_series){.common = kd_field_amount(self, 0)};
    KD_VECTOR(double) values = {0};
    for (kd_scan_array(&self->value); kd_scan_next_item(&self->value);)
        KD_PUSH(values, read_amount(&self->value));
    if (values.count != partitions)
        kd_scan_fail(&self->value, "the list has %zu numbers, for %u partitions", values.count,
                     partitions);
    finish(self);
    return (struct kd_series){.each = kd_resize(values.items, values.count, sizeof(double))};
}

bool kd_field_list(struct kd_field *self)
{
    if (!is_readable(self))
        return false;
    if (!kd_scan_array(&self->value))
        finish(self);
    return kd_scan_ok(&self->value);
}
