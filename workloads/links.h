/* A graph's edges, partitioned by their source and grouped by their target. An operator that goes
 * through them in order combines its messages to each target as it goes, and has them sorted for
 * the shuffle. A repeated edge is kept once. */
#ifndef KD_WORKLOADS_LINKS_H
#define KD_WORKLOADS_LINKS_H

#include <kindling.h>

/* Marks the last source of a target's group. */
#define KD_LAST_SOURCE 0x80000000U

struct kd_links {
    const uint32_t *sources; /* indices in this partition */
    size_t edge_count;
    const uint32_t *targets; /* one for each group, ascending */
    size_t target_count;
    const uint32_t *out_degrees; /* by index in this partition */
    size_t vertex_count;
};

extern const struct kd_operator kd_links_operator;

/* Declares the app's `edges` and its persisted `links`. */
struct kd_dataset *kd_links_dataset(struct kd_app *app);
struct kd_links kd_links_of(const struct kd_partition *partition);

/* Messages to vertices: array 0 has their targets, ascending, and array 1 their values. */
enum {
    KD_TARGETS,
    KD_VALUES,
    KD_EXTRA
};

/* In a `split` whose broadcast starts with the graph: sends each message of the parent to its
 * target's partition, and array KD_EXTRA to all. */
void kd_messages_split(struct kd_task *task);

#endif
