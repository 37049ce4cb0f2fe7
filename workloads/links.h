/* A graph's edges, partitioned by their source and grouped by their target. An operator that goes
 * through them in order combines its messages to each target as it goes, and has them sorted for
 * the shuffle. */
#ifndef KD_WORKLOADS_LINKS_H
#define KD_WORKLOADS_LINKS_H

#include "workloads/targets.h"

/* In an undirected graph, every kind has each edge in both directions. */
enum kd_links_kind {
    KD_LINKS_OUT,        /* a repeated edge is kept once */
    KD_LINKS_EITHER_WAY, /* likewise, as if the graph were undirected */
    KD_LINKS_IN_AND_OUT, /* likewise, but vertices that link to each other have two */
    KD_LINKS_WEIGHTED,   /* out-edges, each with its weight, repeats and all */
};

/* Marks the last source of a target's group. */
#define KD_LAST_SOURCE 0x80000000U

struct kd_links {
    const uint32_t *sources; /* indices in this partition */
    size_t edge_count;
    size_t target_count;         /* one for each group; see targets.h */
    const uint32_t *out_degrees; /* by index in this partition */
    size_t vertex_count;
    const double *weights; /* beside `sources`, or NULL */
};

extern const struct kd_operator kd_links_operator;

/* Declares the app's `edges` and its persisted `links`. */
struct kd_dataset *kd_links_dataset(struct kd_app *app, enum kd_links_kind kind);
struct kd_links kd_links_of(const struct kd_partition *partition);

#endif
