/* Finds the event logs that the user named, and hands them over one at a time.
 *
 *   paths.c           expands folders and patterns
 *   zip.c             unpacks the logs in a zip
 *   history_server.c  lists a server's applications, and downloads their zips with http.c */
#ifndef KD_SPARK_SOURCES_SOURCES_H
#define KD_SPARK_SOURCES_SOURCES_H

#include "spark/sources/history_server.h"
#include "spark/sources/paths.h"

/* Starts as all zeros. */
struct kd_sources {
    kd_log_paths paths;
    struct kd_history_server server; /* takes the place of `paths` if it has a URL */
};

void kd_sources_free(struct kd_sources *self);

/* Fails only if the server's applications cannot be listed. The visitor gets every other error. */
bool kd_sources_visit(const struct kd_sources *self, const struct kd_log_visitor *visitor,
                      struct kd_error *error);

/* Returns false for a pattern, a folder of logs, and a zip that holds several. */
bool kd_names_one_log(const char *operand);

#endif
