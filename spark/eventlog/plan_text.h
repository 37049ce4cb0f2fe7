/* Reads the text in which Spark prints a plan's node, such as "Project [a#1, md5(b#2) AS c#3]". */
#ifndef KD_SPARK_EVENTLOG_PLAN_TEXT_H
#define KD_SPARK_EVENTLOG_PLAN_TEXT_H

#include "base/map.h"

struct kd_plan_text {
    const char *start;
    const char *end;
};

static inline struct kd_plan_text kd_plan_text_of(const char *text)
{
    return (struct kd_plan_text){text, text + strlen(text)};
}

/* Returns the start of the first `word` in the text, or NULL. */
const char *kd_plan_text_find(struct kd_plan_text text, const char *word);
/* Returns what is inside the first square brackets. It is empty if there are none. */
struct kd_plan_text kd_plan_text_list(struct kd_plan_text text);
/* Takes the next item off a list. Returns false at its end. */
bool kd_plan_text_next_item(struct kd_plan_text *list, struct kd_plan_text *item);
/* Returns the "c#3" of "md5(b#2) AS c#3", or the whole item if it has no alias. */
struct kd_plan_text kd_plan_text_alias(struct kd_plan_text item);

/* The expressions that a plan has defined so far. Starts as all zeros. */
struct kd_aliases {
    struct kd_map index_of_id;
    KD_VECTOR(uint64_t) signatures;
};

/* Hashes the text without its attribute ids. An alias stands for its expression, so two columns of
 * one name differ if their definitions do. `aliases` may be NULL. */
uint64_t kd_plan_text_hash(struct kd_plan_text text, const struct kd_aliases *aliases);
void kd_aliases_define(struct kd_aliases *self, struct kd_plan_text alias, uint64_t signature);
/* Hashes a filter's condition without the checks that the optimiser infers. Returns 0 if it has no
 * others. */
uint64_t kd_plan_text_hash_condition(struct kd_plan_text text, const struct kd_aliases *aliases);

uint32_t kd_plan_text_count_heavy_calls(struct kd_plan_text text);
/* Returns a copy for a report, without ids. A Project's expressions are cut to their names. */
char *kd_plan_text_label(struct kd_plan_text text);

#endif
