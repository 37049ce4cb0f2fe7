/* What `replay` found, for people and for programs. */
#ifndef KD_CLI_REPORT_REPLAY_H
#define KD_CLI_REPORT_REPLAY_H

#include "cli/report/json.h"
#include "replay/replay.h"

void kd_replay_print(const struct kd_replay *replay, FILE *out);
/* Serves --json, --csv and --html. */
cJSON *kd_replay_document(const struct kd_replay *replay);

#endif
