/* Finds the event logs in a zip, and unpacks one at a time into a scratch folder. While a log is
 * there, errors and warnings give its name in the zip in place of the scratch path. */
#ifndef KD_SPARK_SOURCES_ZIP_H
#define KD_SPARK_SOURCES_ZIP_H

#include "spark/sources/visitor.h"

struct kd_zip;

/* Both look only at a regular file, so they take nothing from a pipe. */
bool kd_is_zip(const char *path);
bool kd_is_zip_of_several(const char *path);

/* A log's source is `name` if the zip has only one, and otherwise "NAME/PATH-IN-THE-ZIP". */
void kd_zip_visit(const char *path, const char *name, const struct kd_log_visitor *visitor);

/* Returns the path of a zip's only log, or `path` itself if it is not a zip. The log lasts until
 * `zip` is closed, which the caller must do even after a failure. */
const char *kd_unpack_if_zip(const char *path, struct kd_zip **zip, struct kd_error *error);
void kd_zip_close(struct kd_zip *self);

#endif
