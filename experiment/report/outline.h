/* A program's DAG and stages as JSON for the page: an Outline of experiment/web/types.d.ts. */
#ifndef KD_EXPERIMENT_REPORT_OUTLINE_H
#define KD_EXPERIMENT_REPORT_OUTLINE_H

#include "scheduler/plan.h"
#include "text/json_writer.h"

/* What a page can add to the plan. Each member may be left as zeros. */
struct kd_outline_details {
    kd_indices marked;       /* datasets that are never left out; they may repeat */
    const char **call_sites; /* by dataset */
    uint32_t *job_ids;       /* by job: the number to show in place of its index */
};

/* Of a huge DAG, it writes the datasets nearest to the marked ones, or else the first. */
void kd_outline_write(struct kd_json_writer *json, const char *key, const struct kd_plan *plan,
                      const struct kd_outline_details *details);

#endif
