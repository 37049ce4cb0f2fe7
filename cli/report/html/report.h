#ifndef KD_CLI_REPORT_HTML_REPORT_H
#define KD_CLI_REPORT_HTML_REPORT_H

#include <stdio.h>

#include "cli/report/results.h"

/* The page of `run`, `compare` and `simulate`. Each grid has its outline. */
void kd_report_write(const struct kd_results *results, FILE *out);

#endif
