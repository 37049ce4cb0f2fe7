/* Lowers each vertex's value to the least of its in-neighbours' plus their edges' weights, until
 * none changes. Only the vertices that changed send, and each iteration is a job:
 *
 *     (links, values[i-1]) -> offers[i] => values[i] -> changes[i]
 */
#ifndef KD_WORKLOADS_RELAXATION_H
#define KD_WORKLOADS_RELAXATION_H

#include "workloads/links.h"

extern const struct kd_operator kd_offer_operator;
extern const struct kd_operator kd_accept_operator;
extern const struct kd_operator kd_changes_operator;

/* For a workload's list. */
#define KD_RELAXATION_OPERATORS                                                                    \
    &kd_links_operator, &kd_offer_operator, &kd_accept_operator, &kd_changes_operator

/* A partition of values has two arrays of doubles. */
enum {
    KD_LEAST,
    KD_NEWS, /* the same where it has just changed, and infinity elsewhere */
};

struct kd_relaxation {
    const char *name; /* of its values */
    struct kd_dataset *links;
    struct kd_dataset *values;
    bool tidies_up; /* unpersists each iteration's values after their use */
    uint32_t iteration;
    uint32_t most_iterations; /* or 0 */
};

/* Declares the jobs, up to the result. */
void kd_relax(struct kd_app *app, struct kd_relaxation start);

#endif
