/* Edge lists as SNAP publishes them, and as people save them. docs/usage.md has the rules. */
#ifndef KD_INPUT_EDGE_LIST_H
#define KD_INPUT_EDGE_LIST_H

#include "base/error.h"
#include "input/edges.h"

/* Appends the file's edges in order, parsing on every core. Errors call the file `name`. */
bool kd_edge_list_read(const char *path, const char *name, kd_edge_batches *edges,
                       struct kd_error *error);

#endif
