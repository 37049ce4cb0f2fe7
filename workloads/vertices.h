/* Messages to vertices, and results that have a value for each. */
#ifndef KD_WORKLOADS_VERTICES_H
#define KD_WORKLOADS_VERTICES_H

#include "workloads/targets.h"

/* The arrays of a partition of messages, after its targets. */
enum {
    KD_VALUES = KD_AFTER_TARGETS, /* one for each target, of any one size */
    KD_TO_ALL,
    /* To the same partition number. State that goes this way, and not through a narrow edge, ends
     * each iteration's lineage at its shuffle, so that the older ones can be deleted. */
    KD_TO_SELF,
};

/* A `split` for messages. The dataset's broadcast must start with the graph. */
void kd_messages_split(struct kd_task *task);

/* Makes an array of the task's result as a copy. */
void kd_task_copy(struct kd_task *task, size_t array, struct kd_array from);

/* The place of a vertex among all, in order of their ids. */
static inline uint32_t kd_vertex_nth(const struct kd_task *task, size_t index)
{
    return (uint32_t)index * task->partitions + task->partition;
}

/* These read a result whose array 0 has a double for each vertex. A label is the nth of a vertex.
 */

void kd_write_values(struct kd_app *app, const struct kd_partition *result, FILE *out);
void kd_write_labels(struct kd_app *app, const struct kd_partition *result, FILE *out);
void kd_summarise_labels(struct kd_app *app, const struct kd_partition *result, FILE *out);
/* The few vertices with the highest finite, positive `scores`, which are by nth. */
void kd_write_highest(const struct kd_app *app, const double *scores, FILE *out);
/* All of a result's values, by nth. */
double *kd_vertex_values(struct kd_app *app, const struct kd_partition *result);

#endif
