/* Reads a text file in chunks of whole lines. A byte-order mark is dropped, UTF-16 becomes UTF-8,
 * and every line ends in "\n" or "\r\n". */
#ifndef KD_TEXT_TEXT_H
#define KD_TEXT_TEXT_H

#include "base/memory.h"
#include "text/stream.h"

enum {
    /* A chunk is followed by this many zero bytes, so that a parser may load many bytes at once. */
    KD_TEXT_PADDING = 32,
    KD_TEXT_MAX_LINE_MIB = 64
};

struct kd_text;

/* `path` is as for kd_stream_open. */
struct kd_text *kd_text_open(const char *path, struct kd_error *error);
/* Takes ownership of `stream`. `name` is for messages, and is borrowed. */
struct kd_text *kd_text_of_stream(struct kd_stream *stream, const char *name);
void kd_text_close(struct kd_text *self);

/* Replaces `chunk` with the next lines. It is left empty at the end of the file. */
bool kd_text_read(struct kd_text *self, kd_bytes *chunk, struct kd_error *error);
/* Appends the rest of the file and a zero byte to `text`. */
bool kd_text_read_all(struct kd_text *self, kd_bytes *text, struct kd_error *error);
/* Reads the next lines without consuming them. */
bool kd_text_peek(struct kd_text *self, kd_bytes *chunk, struct kd_error *error);
/* Returns true if the next read is certain to be empty. */
bool kd_text_has_ended(const struct kd_text *self);

/* From now on, a line over the limit is not an error. It reads as an empty line, which is always
 * the first of its chunk, and no more of it than the limit is held in memory. */
void kd_text_skip_long_lines(struct kd_text *self);
uint64_t kd_text_skipped_lines(const struct kd_text *self);

/* The text keeps ownership of its stream. */
struct kd_stream *kd_text_stream(const struct kd_text *self);

/* Adds a chunk's padding after lines that were joined from several chunks. */
void kd_text_pad(kd_bytes *lines);

#endif
