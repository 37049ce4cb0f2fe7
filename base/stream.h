/* A file's bytes, unpacked on the way if it is gzip. The content decides, not the name. */
#ifndef KD_BASE_STREAM_H
#define KD_BASE_STREAM_H

#include "base/error.h"

struct kd_stream;

/* "-" is standard input. `path` is borrowed. Errors from here name the file. */
struct kd_stream *kd_stream_open(const char *path, struct kd_error *error);
void kd_stream_close(struct kd_stream *self);

/* Fills `buffer`, short only at the end of the file. */
bool kd_stream_read(struct kd_stream *self, void *buffer, size_t capacity, size_t *size,
                    struct kd_error *error);

#endif
