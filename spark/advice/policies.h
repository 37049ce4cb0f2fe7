/* What the policies that see the DAG would do in place of LRU. */
#ifndef KD_SPARK_ADVICE_POLICIES_H
#define KD_SPARK_ADVICE_POLICIES_H

#include "spark/advice/baseline.h"

/* Turns `outcome`, which is the model's under LRU in this memory, into that under the policy.
 * Returns false if it cannot. */
bool kd_predict_policy(const struct kd_baseline *baseline, struct kd_policy_config policy,
                       uint64_t memory_bytes, struct kd_outcome *outcome);

#endif
