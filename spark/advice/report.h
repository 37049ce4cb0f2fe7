/* What `advise` prints and writes. docs/spark-logs.md lists the JSON keys. */
#ifndef KD_SPARK_ADVICE_REPORT_H
#define KD_SPARK_ADVICE_REPORT_H

#include "report/outputs.h"
#include "spark/advice/kinds.h"

/* Adds a row for one simulated run. The page plots the rows of `curve` against memory. */
void kd_advice_add_run(struct kd_report_table *table, const struct kd_policy *policy,
                       uint64_t memory_bytes, const struct kd_outcome *outcome);
void kd_advice_report(const struct kd_baseline *baseline, const struct kd_advice_list *advice,
                      const struct kd_report_table *curve, const struct kd_outputs *outputs);
void kd_advice_write_json(struct kd_json_writer *json, const struct kd_baseline *baseline,
                          const struct kd_advice_list *advice, const char *verdict);

/* The sentences that the terminal, the JSON and the page share. The caller frees each result. */
char *kd_describe_setup(const struct kd_baseline *baseline);
/* The list must have the largest saving first. */
char *kd_describe_verdict(const struct kd_baseline *baseline, const struct kd_advice_list *advice);
char *kd_describe_advice(const struct kd_baseline *baseline, const struct kd_advice *advice);

#endif
