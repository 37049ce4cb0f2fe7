/* What `advise` prints and writes. docs/spark-logs.md has the keys. */
#ifndef KD_CLI_REPORT_ADVICE_H
#define KD_CLI_REPORT_ADVICE_H

#include "cli/report/publish.h"
#include "simulator/advice/advice.h"

bool kd_publish_advice(struct kd_publisher *publisher, const struct kd_advisor *advisor,
                       struct kd_error *error);

#endif
