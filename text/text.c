#include "text/text.h"

#include "base/utf8.h"

/* A chunk fits in one core's cache, so it is still there when that core parses it. */
enum {
    READ_BYTES = 256 << 10
};

enum encoding {
    UNKNOWN,
    BYTES,
    UTF16_LITTLE,
    UTF16_BIG
};

struct kd_text {
    const char *name;
    struct kd_stream *stream;
    enum encoding encoding;
    uint32_t high_surrogate; /* the first half of an unfinished surrogate pair, or 0 */
    bool at_end;
    bool skips_long_lines;
    uint64_t skipped_lines;
    kd_bytes unfinished_line;
};

struct kd_text *kd_text_open(const char *path, struct kd_error *error)
{
    struct kd_stream *stream = kd_stream_open(path, error);
    return stream ? kd_text_of_stream(stream, kd_stream_name(path)) : NULL;
}

struct kd_text *kd_text_of_stream(struct kd_stream *stream, const char *name)
{
    struct kd_text *self = kd_alloc(1, sizeof *self);
    *self = (struct kd_text){.name = name, .stream = stream};
    return self;
}

void kd_text_close(struct kd_text *self)
{
    if (!self)
        return;
    kd_stream_close(self->stream);
    free(self->unfinished_line.items);
    free(self);
}

/* Without a byte-order mark, UTF-16 is recognised by a zero byte in each of two characters. */
static enum encoding detect_encoding(const unsigned char *bytes, size_t size)
{
    if (size >= 2 && bytes[0] == 0xff && bytes[1] == 0xfe)
        return UTF16_LITTLE;
    if (size >= 2 && bytes[0] == 0xfe && bytes[1] == 0xff)
        return UTF16_BIG;
    if (size >= 4 && bytes[0] && !bytes[1] && bytes[2] && !bytes[3])
        return UTF16_LITTLE;
    if (size >= 4 && !bytes[0] && bytes[1] && !bytes[2] && bytes[3])
        return UTF16_BIG;
    return BYTES;
}

static bool append_utf16(struct kd_text *self, kd_bytes *text, const unsigned char *bytes,
                         size_t size)
{
    size_t high = self->encoding == UTF16_LITTLE;
    for (size_t i = 0; i + 1 < size; i += 2) {
        uint32_t unit = (uint32_t)bytes[i + high] << 8 | bytes[i + 1 - high];
        bool is_low = (unit & 0xfc00) == 0xdc00;
        if (is_low != (self->high_surrogate != 0))
            return false;
        if (is_low)
            unit = 0x10000 + ((self->high_surrogate & 0x3ff) << 10 | (unit & 0x3ff));
        self->high_surrogate = (unit & ~0x3ffU) == 0xd800 ? unit : 0;
        if (!self->high_surrogate)
            kd_utf8_append(text, unit);
    }
    return size % 2 == 0 && !(self->at_end && self->high_surrogate);
}

static bool append_more(struct kd_text *self, kd_bytes *text, struct kd_error *error)
{
    KD_RESERVE(*text, text->count + READ_BYTES);
    unsigned char *fresh = (unsigned char *)text->items + text->count;
    size_t size;
    if (!kd_stream_read(self->stream, fresh, READ_BYTES, &size, error))
        return false;
    self->at_end = size < READ_BYTES;
    bool is_first = self->encoding == UNKNOWN;
    if (is_first)
        self->encoding = detect_encoding(fresh, size);
    if (self->encoding == BYTES) {
        text->count += size;
    } else {
        unsigned char *units = kd_copy(fresh, size, 1);
        bool ok = append_utf16(self, text, units, size);
        free(units);
        if (!ok)
            return KD_FAIL(error, "%s: the UTF-16 text is damaged or cut short", self->name);
    }
    if (is_first && text->count >= 3 && memcmp(text->items, "\xef\xbb\xbf", 3) == 0) {
        text->count -= 3;
        memmove(text->items, text->items + 3, text->count);
    }
    return true;
}

/* Returns the length of the complete lines. A final CR may be half of a CRLF, so it ends none. */
static size_t complete_lines_length(const kd_bytes *text, size_t searched)
{
    for (size_t end = text->count; end > searched; end--)
        if (text->items[end - 1] == '\n' || (text->items[end - 1] == '\r' && end < text->count))
            return end;
    return 0;
}

static void replace_lone_carriage_returns(kd_bytes *text)
{
    char *at = memchr(text->items, '\r', text->count);
    if (!at)
        return;
    /* A first pass without branches keeps CRLF files as fast as others. */
    const char *end = text->items + text->count;
    unsigned char any_lone = 0;
    for (const char *scan = at; scan < end; scan++)
        any_lone |= (unsigned char)((scan[0] == '\r') & (scan[1] != '\n'));
    for (; any_lone && at < end; at++)
        if (at[0] == '\r' && at[1] != '\n')
            *at = '\n';
}

static size_t first_line_length(const kd_bytes *text)
{
    const char *feed = memchr(text->items, '\n', text->count);
    size_t length = feed ? (size_t)(feed - text->items) : text->count;
    const char *carriage_return = memchr(text->items, '\r', length);
    return carriage_return ? (size_t)(carriage_return - text->items) : length;
}

/* Drops the line that `chunk` starts with. Its end stays, so later lines keep their numbers. */
static bool skip_long_line(struct kd_text *self, kd_bytes *chunk, struct kd_error *error)
{
    if (!self->skips_long_lines)
        return KD_FAIL(error,
                       "%s has a line of over %d MiB, which is the limit: is it a text file?",
                       self->name, KD_TEXT_MAX_LINE_MIB);
    self->skipped_lines++;
    do {
        size_t length = first_line_length(chunk);
        kd_stream_discount(self->stream, length);
        chunk->count -= length;
        memmove(chunk->items, chunk->items + length, chunk->count);
        if (chunk->count == 0 && self->at_end)
            KD_PUSH(*chunk, '\n');
        if (chunk->count > 0)
            return true;
    } while (append_more(self, chunk, error));
    return false;
}

bool kd_text_read(struct kd_text *self, kd_bytes *chunk, struct kd_error *error)
{
    chunk->count = 0;
    kd_bytes_append(chunk, self->unfinished_line.items, self->unfinished_line.count);
    self->unfinished_line.count = 0;
    size_t length = complete_lines_length(chunk, 0); /* A peek puts whole lines back. */
    while (length == 0 && !self->at_end) {
        bool is_too_long = chunk->count > (size_t)KD_TEXT_MAX_LINE_MIB << 20;
        /* The last byte is searched again, since it may be a CR. */
        size_t searched = is_too_long || chunk->count == 0 ? 0 : chunk->count - 1;
        if (!(is_too_long ? skip_long_line(self, chunk, error) : append_more(self, chunk, error)))
            return false;
        length = complete_lines_length(chunk, searched);
    }
    if (!self->at_end) {
        kd_bytes_append(&self->unfinished_line, chunk->items + length, chunk->count - length);
        chunk->count = length;
    } else if (chunk->count > 0 && KD_LAST(*chunk) != '\n') {
        KD_PUSH(*chunk, '\n');
    }
    kd_text_pad(chunk);
    replace_lone_carriage_returns(chunk);
    return true;
}

bool kd_text_read_all(struct kd_text *self, kd_bytes *text, struct kd_error *error)
{
    kd_bytes chunk = {0};
    bool ok;
    while ((ok = kd_text_read(self, &chunk, error)) && chunk.count > 0)
        kd_bytes_append(text, chunk.items, chunk.count);
    free(chunk.items);
    KD_PUSH(*text, '\0');
    return ok;
}

bool kd_text_peek(struct kd_text *self, kd_bytes *chunk, struct kd_error *error)
{
    if (!kd_text_read(self, chunk, error))
        return false;
    kd_bytes rest = self->unfinished_line;
    self->unfinished_line = (kd_bytes){0};
    kd_bytes_append(&self->unfinished_line, chunk->items, chunk->count);
    kd_bytes_append(&self->unfinished_line, rest.items, rest.count);
    free(rest.items);
    return true;
}

void kd_text_skip_long_lines(struct kd_text *self)
{
    self->skips_long_lines = true;
}

uint64_t kd_text_skipped_lines(const struct kd_text *self)
{
    return self->skipped_lines;
}

struct kd_stream *kd_text_stream(const struct kd_text *self)
{
    return self->stream;
}

bool kd_text_has_ended(const struct kd_text *self)
{
    return self->at_end && self->unfinished_line.count == 0;
}

void kd_text_pad(kd_bytes *lines)
{
    KD_RESERVE(*lines, lines->count + KD_TEXT_PADDING);
    memset(lines->items + lines->count, 0, KD_TEXT_PADDING);
}
