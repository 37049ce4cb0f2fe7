#include "base/stream.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

#include "base/memory.h"

/* Logs pack the best of real data, to about a hundredth. A ratio stops a small file early, and
 * lets an honest one be as large as it is. */
enum {
    FREE_UNPACKED_MIB = 256,
    MAX_UNPACKED_RATIO = 500
};

/* Bytes still to be read, or room still to be filled. */
struct window {
    unsigned char *at;
    size_t size;
};

/* Moves `in` and `out` on, and sets `inside_frame`. */
typedef bool unpack_fn(struct kd_stream *self, struct window *out, struct kd_error *error);

struct kd_stream {
    const char *name;
    int fd;
    const char *packing; /* NULL for a plain file */
    unpack_fn *unpack;
    bool inside_frame; /* a packed file may be several frames, end to end */
    z_stream zlib;
    ZSTD_DStream *zstd;
    uint64_t packed_bytes;
    uint64_t unpacked_bytes;
    struct window in; /* of `buffer` */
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
    self->packed_bytes += self->in.size;
    return ok;
}

/* ---- Packings ---- */

static bool unpack_gzip(struct kd_stream *self, struct window *out, struct kd_error *error)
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

static bool unpack_zstd(struct kd_stream *self, struct window *out, struct kd_error *error)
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

static bool starts_with(const struct kd_stream *self, const char *magic)
{
    return self->in.size >= strlen(magic) && memcmp(self->buffer, magic, strlen(magic)) == 0;
}

static bool detect_packing(struct kd_stream *self, struct kd_error *error)
{
    static const struct {
        const char *magic;
        const char *name;
    } unreadable[] = {{"PK\3\4", "zip"}, {"BZh", "bzip2"}, {"\3757zXZ", "xz"}};
    enum {
        GZIP_WRAPPER = 16
    };

    for (size_t i = 0; i < KD_COUNT(unreadable); i++)
        if (starts_with(self, unreadable[i].magic))
            return KD_FAIL(error, "%s is packed with %s: unpack it, or pack it with gzip or zstd",
                           self->name, unreadable[i].name);
    bool has_started = true;
    if (starts_with(self, "\x1f\x8b")) {
        self->packing = "gzip";
        self->unpack = unpack_gzip;
        has_started = inflateInit2(&self->zlib, MAX_WBITS + GZIP_WRAPPER) == Z_OK;
    } else if (starts_with(self, "(\265/\375") || starts_with(self, "P*M\30")) { /* pzstd's */
        self->packing = "zstd";
        self->unpack = unpack_zstd;
        self->zstd = ZSTD_createDStream();
        has_started = self->zstd != NULL;
    }
    return has_started ||
           KD_FAIL(error, "cannot unpack %s: %s did not start", self->name, self->packing);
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
    if (refill(self, error) && detect_packing(self, error))
        return self;
    kd_stream_close(self);
    return NULL;
}

void kd_stream_close(struct kd_stream *self)
{
    if (!self)
        return;
    if (self->unpack == unpack_gzip)
        inflateEnd(&self->zlib);
    ZSTD_freeDStream(self->zstd);
    close(self->fd);
    free(self);
}

static bool read_packed(struct kd_stream *self, struct window *out, struct kd_error *error)
{
    while (out->size > 0) {
        if (self->in.size == 0 && !refill(self, error))
            return false;
        bool at_end = self->in.size == 0;
        if (at_end && !self->inside_frame)
            break;
        size_t room = out->size;
        if (!self->unpack(self, out, error))
            return false;
        if (at_end && self->inside_frame && out->size == room)
            return KD_FAIL(error, "%s: the %s data is cut short", self->name, self->packing);
        self->unpacked_bytes += room - out->size;
    }
    if (self->unpacked_bytes > (uint64_t)FREE_UNPACKED_MIB << 20 &&
        self->unpacked_bytes / MAX_UNPACKED_RATIO > self->packed_bytes)
        return KD_FAIL(error,
                       "%s unpacks to over %d MiB and over %d times its size, which is the limit: "
                       "if it is real data, unpack it first",
                       self->name, FREE_UNPACKED_MIB, MAX_UNPACKED_RATIO);
    return true;
}

static bool read_plain(struct kd_stream *self, struct window *out, struct kd_error *error)
{
    size_t buffered = KD_MIN(out->size, self->in.size);
    memcpy(out->at, self->in.at, buffered);
    advance(&self->in, buffered);
    advance(out, buffered);
    return read_fully(self, out, error);
}

bool kd_stream_read(struct kd_stream *self, void *buffer, size_t capacity, size_t *size,
                    struct kd_error *error)
{
    struct window out = {buffer, capacity};
    bool ok = self->unpack ? read_packed(self, &out, error) : read_plain(self, &out, error);
    *size = capacity - out.size;
    return ok;
}
