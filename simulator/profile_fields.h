/* Reading a profile's objects strictly: no key is unknown, repeated or out of range. */
#ifndef KD_SIMULATOR_PROFILE_FIELDS_H
#define KD_SIMULATOR_PROFILE_FIELDS_H

#include "base/scanner.h"
#include "scheduler/costs.h"

/* A key, and where its value is, so that values can be read in any order. */
struct kd_field {
    const char *key;
    bool is_required;
    struct kd_scanner value; /* its `at` is NULL if the key is absent */
};

/* Reads an object into `fields`, a list that ends with no key. "comment" is allowed anywhere. */
void kd_fields_read(struct kd_scanner *scanner, struct kd_field *fields);

/* These give `fallback` for an absent key. A failure's message starts with the key. */
double kd_field_amount(struct kd_field *self, double fallback); /* 0 or more */
uint64_t kd_field_integer(struct kd_field *self, uint64_t min, uint64_t max, uint64_t fallback);
char *kd_field_text(struct kd_field *self); /* the caller frees it; or NULL */
/* An index into `words`, such as "narrow|wide". The first is the fallback. */
size_t kd_field_choice(struct kd_field *self, const char *words);
struct kd_series kd_field_series(struct kd_field *self, uint32_t partitions);
/* Whether there is a list to go through with kd_scan_next_item. */
bool kd_field_list(struct kd_field *self);

#endif
