/* What `cdn` found, for people and for programs. */
#ifndef KD_CLI_REPORT_CDN_H
#define KD_CLI_REPORT_CDN_H

#include "cli/report/json.h"
#include "simulator/network/cdn/run.h"

void kd_cdn_print(const struct kd_cdn_run *run, FILE *out);
/* Serves --json, --csv and --html. */
cJSON *kd_cdn_document(const struct kd_cdn_run *run);
/* Adds what only --html needs. */
void kd_cdn_add_waterfalls(const struct kd_cdn_run *run, cJSON *document);

#endif
