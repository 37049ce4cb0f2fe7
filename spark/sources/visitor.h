#ifndef KD_SPARK_SOURCES_VISITOR_H
#define KD_SPARK_SOURCES_VISITOR_H

#include "base/error.h"

/* Receives event logs one at a time. `source` is the name by which the user knows a log. */
struct kd_log_visitor {
    /* `path` is a file or a rolling log's folder. It may be deleted after the call. */
    void (*read)(void *context, const char *source, const char *path);
    /* Takes the place of `read` for a log that could not be fetched. */
    void (*fail)(void *context, const char *source, const struct kd_error *error);
    void *context;
};

#endif
