/* Lists of words, and guessing which word was meant. */
#ifndef KD_BASE_WORDS_H
#define KD_BASE_WORDS_H

#include "base/error.h"
#include "base/memory.h"

typedef KD_VECTOR(char *) kd_words;

/* Copies each part, without the spaces around it. Empty parts are kept. */
kd_words kd_words_split(const char *text, char separator);
void kd_words_free(kd_words *self);

/* Set `typed`, consider each known word, then read `closest`: NULL if none is near enough. */
struct kd_guess {
    const char *typed;
    const char *closest;
    size_t distance;
    char known[400]; /* with commas between, as many as fit */
};

void kd_guess_consider(struct kd_guess *self, const char *known);
/* Says that the typed word is no `noun`, and names the closest or else all. Returns false. */
bool kd_guess_fail(const struct kd_guess *self, const char *noun, struct kd_error *error);

#endif
