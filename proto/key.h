/* The one secret that a cluster's machines share, and its file. */
#ifndef KD_PROTO_KEY_H
#define KD_PROTO_KEY_H

#include "base/error.h"

enum {
    KD_KEY_LETTERS = 40
};

/* A CURVE pair, in Z85. */
struct kd_key {
    char secret[KD_KEY_LETTERS + 1];
    char public[KD_KEY_LETTERS + 1];
};

/* Never replaces a file. */
bool kd_key_create(const char *path, struct kd_error *error);
/* Refuses a file that others can read. */
bool kd_key_read(struct kd_key *self, const char *path, struct kd_error *error);
bool kd_key_parse(struct kd_key *self, const char *text, struct kd_error *error);

#endif
