/* PySpark fuses a chain of Python functions into one PythonRDD for each action. So where several
 * actions share Python steps, the lineage forks at their input, and persisting that saves little.
 */
#ifndef KD_SPARK_ADVICE_FUSED_STEPS_H
#define KD_SPARK_ADVICE_FUSED_STEPS_H

#include "spark/advice/kinds.h"

/* If the advice is to persist the input of several PythonRDDs, makes it about their shared steps.
 */
void kd_redirect_to_fused_steps(struct kd_advice *advice, const struct kd_application *app);

#endif
