#include "text/stream.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

#include "text/block_codecs.h"

/* Logs compress better than other real data, by about 100 times. A limit on the ratio stops a
 * decompression bomb early, and puts no limit on the size of a real file. */
enum {
    ALWAYS_ALLOWED_MIB = 256,
    MAX_COMPRESSION_RATIO = 500,
    MAX_DISCOUNT_MIB = 1024
};

/* Bytes still to be read, or room still to be filled. */
struct window {
    unsigned char *at;
    size_t size;
};

/* Advances `in` and `out`, and sets `inside_frame`. */
typedef bool decompress_fn(struct kd_stream *self, struct window *out, struct kd_error *error);

struct kd_stream {
    const char *name;
    int fd;
    const char *compression; /* NULL for an uncompressed file */
    decompress_fn *decompress;
    bool inside_frame; /* a compressed file may hold several frames in a row */
    z_stream zlib;
    ZSTD_DStream *zstd;
    const struct kd_block_codec *codec;
    kd_bytes block;       /* the part of the compressed block that has been read */
    kd_bytes plain;       /* the decompressed block */
    struct window unread; /* the rest of `plain` */
    kd_bytes peeked;
    struct window put_back; /* the rest of `peeked` */
    bool allows_truncation;
    bool is_truncated;
    uint64_t compressed_bytes;
    uint64_t decompressed_bytes;
    uint64_t discounted_bytes;
    struct window in; /* the rest of `buffer` */
    unsigned char buffer[1 << 16];
};

static void advance(struct window *window, size_t size)
{
    window->at += size;
    window->size -= size;
}

static bool read_fully(struct kd_stream *self, struct window *out, struct kd_error *error)
{
    while (out->size > 0) {
        ssize_t got = read(self->fd, out->at, out->size);
        if (got == 0)
            break;
        if (got > 0)
            advance(out, (size_t)got);
        else if (errno != EINTR)
            return KD_FAIL_ERRNO(error, "cannot read %s", self->name);
    }
    return true;
}

static bool refill(struct kd_stream *self, struct kd_error *error)
{
    struct window room = {self->buffer, sizeof self->buffer};
    bool ok = read_fully(self, &room, error);
    self->in = (struct window){self->buffer, sizeof self->buffer - room.size};
    self->compressed_bytes += self->in.size;
    return ok;
}

/* ---- Compression formats ---- */

static bool decompress_gzip(struct kd_stream *self, struct window *out, struct kd_error *error)
{
    if (!self->inside_frame && *self->in.at == 0) { /* padding, which gzip ignores too */
        advance(&self->in, 1);
        return true;
    }
    z_stream *zlib = &self->zlib;
    zlib->next_in = self->in.at;
    zlib->avail_in = (uInt)self->in.size;
    zlib->next_out = out->at;
    zlib->avail_out = (uInt)KD_MIN(out->size, (size_t)UINT_MAX);
    int status = inflate(zlib, Z_NO_FLUSH);
    advance(&self->in, (size_t)(zlib->next_in - self->in.at));
    advance(out, (size_t)(zlib->next_out - out->at));
    self->inside_frame = status != Z_STREAM_END;
    if (status == Z_STREAM_END)
        inflateReset(zlib);
    else if (status != Z_OK && status != Z_BUF_ERROR)
        return KD_FAIL(error, "%s: the gzip data is damaged (%s)", self->name,
                       zlib->msg ? zlib->msg : zError(status));
    return true;
}

static bool decompress_zstd(struct kd_stream *self, struct window *out, struct kd_error *error)
{
    ZSTD_inBuffer from = {self->in.at, self->in.size, 0};
    ZSTD_outBuffer to = {out->at, out->size, 0};
    size_t status = ZSTD_decompressStream(self->zstd, &to, &from);
    if (ZSTD_isError(status))
        return KD_FAIL(error, "%s: the zstd data is damaged or unsupported (%s)", self->name,
                       ZSTD_getErrorName(status));
    advance(&self->in, from.pos);
    advance(out, to.pos);
    self->inside_frame = status != 0;
    return true;
}

static void copy_bytes(struct window *from, struct window *to)
{
    size_t size = KD_MIN(from->size, to->size);
    memcpy(to->at, from->at, size);
    advance(from, size);
    advance(to, size);
}

/* Moves input into `block` until it has `size` bytes, and returns whether it has. */
static bool fill_block(struct kd_stream *self, size_t size)
{
    size_t taken = KD_MIN(size - KD_MIN(size, self->block.count), self->in.size);
    kd_bytes_append(&self->block, self->in.at, taken);
    advance(&self->in, taken);
    return self->block.count >= size;
}

static bool decompress_blocks(struct kd_stream *self, struct window *out, struct kd_error *error)
{
    if (self->unread.size == 0 && fill_block(self, self->codec->header_bytes)) {
        size_t size = self->codec->block_size((unsigned char *)self->block.items);
        if (fill_block(self, size)) {
            if (!size ||
                !self->codec->decompress((unsigned char *)self->block.items, size, &self->plain))
                return KD_FAIL(error, "%s: the %s data is damaged", self->name, self->compression);
            self->block.count = 0;
            self->unread = (struct window){(unsigned char *)self->plain.items, self->plain.count};
        }
    }
    if (self->unread.size > 0)
        copy_bytes(&self->unread, out);
    self->inside_frame = self->block.count > 0 || self->unread.size > 0;
    return true;
}

static bool starts_with(const struct kd_stream *self, const char *magic)
{
    return self->in.size >= strlen(magic) && memcmp(self->buffer, magic, strlen(magic)) == 0;
}

static bool detect_compression(struct kd_stream *self, struct kd_error *error)
{
    static const struct {
        const char *magic;
        const char *name;
    } unsupported[] = {{"PK\3\4", "zip"}, {"BZh", "bzip2"}, {"\3757zXZ", "xz"}};
    static const char PZSTD_MAGIC[] = "P*M\30";
    enum {
        GZIP_WRAPPER = 16
    };

    for (size_t i = 0; i < KD_COUNT(unsupported); i++)
        if (starts_with(self, unsupported[i].magic))
            return KD_FAIL(error, "%s is compressed with %s: decompress it, or use gzip or zstd",
                           self->name, unsupported[i].name);
    bool is_ready = true;
    if (starts_with(self, "\x1f\x8b")) {
        self->compression = "gzip";
        self->decompress = decompress_gzip;
        is_ready = inflateInit2(&self->zlib, MAX_WBITS + GZIP_WRAPPER) == Z_OK;
    } else if (starts_with(self, "(\265/\375") || starts_with(self, PZSTD_MAGIC)) {
        self->compression = "zstd";
        self->decompress = decompress_zstd;
        self->zstd = ZSTD_createDStream();
        is_ready = self->zstd != NULL;
    } else if ((self->codec = kd_block_codec_detect(self->buffer, self->in.size))) {
        self->compression = self->codec->name;
        self->decompress = decompress_blocks;
    }
    return is_ready ||
           KD_FAIL(error, "cannot decompress %s: %s did not start", self->name, self->compression);
}

/* ---- The stream ---- */

const char *kd_stream_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

struct kd_stream *kd_stream_open(const char *path, struct kd_error *error)
{
    int fd = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        kd_error_set_errno(error, "cannot open %s", kd_stream_name(path));
        return NULL;
    }
    struct kd_stream *self = kd_alloc_zeroed(1, sizeof *self);
    self->name = kd_stream_name(path);
    self->fd = fd;
    if (refill(self, error) && detect_compression(self, error))
        return self;
    kd_stream_close(self);
    return NULL;
}

void kd_stream_close(struct kd_stream *self)
{
    if (!self)
        return;
    if (self->decompress == decompress_gzip)
        inflateEnd(&self->zlib);
    ZSTD_freeDStream(self->zstd);
    free(self->peeked.items);
    free(self->block.items);
    free(self->plain.items);
    close(self->fd);
    free(self);
}

bool kd_check_expansion(const char *name, uint64_t compressed_bytes, uint64_t decompressed_bytes,
                        struct kd_error *error)
{
    if (decompressed_bytes > (uint64_t)ALWAYS_ALLOWED_MIB << 20 &&
        decompressed_bytes / MAX_COMPRESSION_RATIO > compressed_bytes)
        return KD_FAIL(error,
                       "%s decompresses to over %d MiB and over %d times its size, which is the "
                       "limit: if it is real data, decompress it first",
                       name, ALWAYS_ALLOWED_MIB, MAX_COMPRESSION_RATIO);
    return true;
}

void kd_stream_discount(struct kd_stream *self, size_t size)
{
    /* UTF-16 can grow when it is converted, so more may be dropped than was decompressed. */
    uint64_t most = KD_MIN((uint64_t)MAX_DISCOUNT_MIB << 20, self->decompressed_bytes);
    self->discounted_bytes = KD_MIN(self->discounted_bytes + size, most);
}

static bool read_compressed(struct kd_stream *self, struct window *out, struct kd_error *error)
{
    while (out->size > 0) {
        if (self->in.size == 0 && !refill(self, error))
            return false;
        bool at_end = self->in.size == 0;
        if (at_end && !self->inside_frame)
            break;
        size_t room = out->size;
        if (!self->decompress(self, out, error))
            return false;
        self->is_truncated = at_end && self->inside_frame && out->size == room;
        if (self->is_truncated)
            return self->allows_truncation ||
                   KD_FAIL(error, "%s: the %s data is cut short", self->name, self->compression);
        self->decompressed_bytes += room - out->size;
    }
    return kd_check_expansion(self->name, self->compressed_bytes,
                              self->decompressed_bytes - self->discounted_bytes, error);
}

static bool read_uncompressed(struct kd_stream *self, struct window *out, struct kd_error *error)
{
    copy_bytes(&self->in, out);
    return read_fully(self, out, error);
}

bool kd_stream_read(struct kd_stream *self, void *buffer, size_t capacity, size_t *size,
                    struct kd_error *error)
{
    struct window out = {buffer, capacity};
    if (self->put_back.size > 0)
        copy_bytes(&self->put_back, &out);
    bool ok = self->decompress ? read_compressed(self, &out, error)
                               : read_uncompressed(self, &out, error);
    *size = capacity - out.size;
    return ok;
}

bool kd_stream_peek(struct kd_stream *self, void *buffer, size_t capacity, size_t *size,
                    struct kd_error *error)
{
    if (!kd_stream_read(self, buffer, capacity, size, error))
        return false;
    kd_bytes_append(&self->peeked, buffer, *size);
    self->put_back = (struct window){(void *)self->peeked.items, *size};
    return true;
}

void kd_stream_allow_truncation(struct kd_stream *self)
{
    self->allows_truncation = true;
}

bool kd_stream_was_truncated(const struct kd_stream *self)
{
    return self->is_truncated;
}
