/* What `advise` prints and writes. docs/advice.md lists the JSON keys. */
#ifndef KD_SPARK_ADVICE_REPORT_H
#define KD_SPARK_ADVICE_REPORT_H

#include "spark/advice/findings.h"

/* Adds a row for one run. The page plots the rows of `curve` against memory. */
void kd_advice_add_run(struct kd_report_table *table, const struct kd_policy *policy,
                       uint64_t memory_bytes, const struct kd_outcome *outcome);

/* `before` is an earlier run to compare with, or NULL. */
void kd_advice_report(const struct kd_advice_findings *findings,
                      const struct kd_advice_findings *before, const struct kd_report_table *curve,
                      const struct kd_outputs *outputs);
void kd_advice_write_json(struct kd_json_writer *json, const struct kd_advice_findings *findings,
                          const struct kd_advice_findings *before);

#endif
