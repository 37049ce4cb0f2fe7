#ifndef KD_CLI_REPORT_DOCUMENT_H
#define KD_CLI_REPORT_DOCUMENT_H

#include "cli/report/json.h"
#include "cli/report/results.h"

/* The results as --json prints them. Programs rely on these keys: add, but never rename. */
cJSON *kd_results_document(const struct kd_results *results);

#endif
