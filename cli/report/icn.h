/* What `icn` found, for people and for programs. */
#ifndef KD_CLI_REPORT_ICN_H
#define KD_CLI_REPORT_ICN_H

#include "cli/report/json.h"
#include "simulator/network/icn/experiment.h"

void kd_icn_print(const struct kd_icn_experiment *experiment, FILE *out);
cJSON *kd_icn_document(const struct kd_icn_experiment *experiment);

#endif
