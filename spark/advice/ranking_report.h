/* What a ranking prints and writes. docs/many-applications.md lists the JSON keys. */
#ifndef KD_SPARK_ADVICE_RANKING_REPORT_H
#define KD_SPARK_ADVICE_RANKING_REPORT_H

#include "spark/advice/advise.h"

struct kd_ranked_application {
    char *source;
    struct kd_advice_summary summary;
    /* Where its JSON document lies in the ranking's `documents`. */
    uint64_t document_offset;
    size_t document_bytes;
};

struct kd_unread_log {
    char *source;
    char *error;
};

struct kd_advice_ranking {
    KD_VECTOR(struct kd_ranked_application) applications; /* the largest saving first */
    KD_VECTOR(struct kd_unread_log) failures;
    FILE *documents; /* a scratch file, so that memory stays small; NULL without --json */
};

/* Fails only if the scratch file does. */
bool kd_advice_ranking_report(const struct kd_advice_ranking *self,
                              const struct kd_outputs *outputs, struct kd_error *error);

#endif
