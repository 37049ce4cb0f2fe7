/* The DAG on the page of `advise --html`. */
#ifndef KD_SPARK_ADVICE_PAGE_DAG_H
#define KD_SPARK_ADVICE_PAGE_DAG_H

#include "scheduler/plan.h"
#include "spark/advice/kinds.h"
#include "text/json_writer.h"

/* Writes `outline` into the open object, with call sites and Spark's job ids. However large the DAG
 * is, it has every dataset that the advice names. `plan` must be of the application's own DAG. */
void kd_advice_write_dag(struct kd_json_writer *json, const struct kd_application *application,
                         const struct kd_plan *plan, const struct kd_advice_list *advice);

#endif
