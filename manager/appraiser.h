/* Works out what losing a block would cost, and when, given where the other blocks are now. */
#ifndef KD_MANAGER_APPRAISER_H
#define KD_MANAGER_APPRAISER_H

#include "manager/biases.h"
#include "manager/forecast.h"
#include "manager/ledger.h"
#include "scheduler/costs.h"
#include "scheduler/walk.h"

/* Starts as all zeros but for the first four, which it borrows. */
struct kd_appraiser {
    const struct kd_forecast *forecast;
    const struct kd_ledger *ledger;
    const struct kd_costs *costs; /* or NULL, to go by what it has been told so far */
    struct kd_biases *biases;     /* or NULL */

    struct kd_costs measured;
    KD_VECTOR(uint64_t) tasks_before; /* by stage */
    kd_indices latest_edge_from;      /* by dataset */
    kd_indices earlier_edge;          /* by edge: the one before it from the same parent */
    uint32_t stage;
    uint32_t task; /* of that stage; KD_NONE while an earlier one's lost output is rebuilt */
};

void kd_appraiser_free(struct kd_appraiser *self);
void kd_appraiser_begin_stage(struct kd_appraiser *self, uint32_t stage);
void kd_appraiser_measure(struct kd_appraiser *self, struct kd_block_id id, uint64_t size_bytes,
                          double seconds);

/* For the block that a task's walk offers. Call it first: the others are then seen from that task.
 */
struct kd_appraisal kd_appraise_newcomer(struct kd_appraiser *self, const struct kd_block *block,
                                         const struct kd_walk *walk, uint32_t task);
struct kd_appraisal kd_appraise(struct kd_appraiser *self, struct kd_block_id id);

#endif
