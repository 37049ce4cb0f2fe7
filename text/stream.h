/* Reads a file's bytes, and decompresses gzip, zstd and Spark's codecs. The compression is
 * detected from the content, not from the file's name. */
#ifndef KD_TEXT_STREAM_H
#define KD_TEXT_STREAM_H

#include "base/error.h"

struct kd_stream;

/* Returns the name to use for the file in messages. */
const char *kd_stream_name(const char *path);

/* "-" is standard input. `path` is borrowed. Every error names the file. */
struct kd_stream *kd_stream_open(const char *path, struct kd_error *error);
void kd_stream_close(struct kd_stream *self);

/* Fills `buffer`, except at the end of the file. Fails on a decompression bomb: a file that
 * expands far more than real data does. */
bool kd_stream_read(struct kd_stream *self, void *buffer, size_t capacity, size_t *size,
                    struct kd_error *error);

/* Tells the stream that `size` of the bytes it gave were dropped unread. They cost little time and
 * no memory, so the first GiB of them does not count towards a decompression bomb. */
void kd_stream_discount(struct kd_stream *self, size_t size);
/* The same test for a bomb, for other code that decompresses. The error starts with `name`. */
bool kd_check_expansion(const char *name, uint64_t compressed_bytes, uint64_t decompressed_bytes,
                        struct kd_error *error);

/* Reads the start of the file without consuming it. Call it at most once, before any read. */
bool kd_stream_peek(struct kd_stream *self, void *buffer, size_t capacity, size_t *size,
                    struct kd_error *error);

/* Treats truncated compressed data as the end of the file, for a file that is being written. */
void kd_stream_allow_truncation(struct kd_stream *self);
bool kd_stream_was_truncated(const struct kd_stream *self);

#endif
