#include "base/stream.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <unistd.h>
#include <zlib.h>

#include "base/memory.h"

struct kd_stream {
    const char *path;
    int fd;
    bool is_gzip;
    bool inside_member; /* a gzip file may be several members, end to end */
    z_stream zlib;      /* its next_in and avail_in track `buffer` for plain files too */
    unsigned char buffer[1 << 16];
};

static bool read_fully(struct kd_stream *self, void *buffer, size_t capacity, size_t *size,
                       struct kd_error *error)
{
    for (*size = 0; *size < capacity;) {
        ssize_t got = read(self->fd, (char *)buffer + *size, capacity - *size);
        if (got == 0)
            break;
        if (got > 0)
            *size += (size_t)got;
        else if (errno != EINTR)
            return KD_FAIL_ERRNO(error, "cannot read %s", self->path);
    }
    return true;
}

static bool refill(struct kd_stream *self, struct kd_error *error)
{
    size_t size;
    bool ok = read_fully(self, self->buffer, sizeof self->buffer, &size, error);
    self->zlib.next_in = self->buffer;
    self->zlib.avail_in = (uInt)size;
    return ok;
}

static bool starts_with(const struct kd_stream *self, const char *magic)
{
    return self->zlib.avail_in >= strlen(magic) && memcmp(self->buffer, magic, strlen(magic)) == 0;
}

static bool detect_packing(struct kd_stream *self, struct kd_error *error)
{
    static const struct {
        const char *magic;
        const char *name;
    } unreadable[] = {
        {"PK\3\4", "zip"}, {"BZh", "bzip2"}, {"\3757zXZ", "xz"}, {"(\265/\375", "zstd"}};
    enum {
        GZIP_WRAPPER = 16
    };

    for (size_t i = 0; i < KD_COUNT(unreadable); i++)
        if (starts_with(self, unreadable[i].magic))
            return KD_FAIL(error, "%s is packed with %s: unpack it, or pack it with gzip",
                           self->path, unreadable[i].name);
    self->is_gzip = starts_with(self, "\x1f\x8b");
    if (self->is_gzip && inflateInit2(&self->zlib, MAX_WBITS + GZIP_WRAPPER) != Z_OK)
        return KD_FAIL(error, "cannot unpack %s: zlib did not start", self->path);
    return true;
}

struct kd_stream *kd_stream_open(const char *path, struct kd_error *error)
{
    int fd = strcmp(path, "-") == 0 ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        kd_error_set_errno(error, "cannot open %s", path);
        return NULL;
    }
    struct kd_stream *self = kd_alloc_zeroed(1, sizeof *self);
    self->path = path;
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
    if (self->is_gzip)
        inflateEnd(&self->zlib);
    close(self->fd);
    free(self);
}

static bool read_gzip(struct kd_stream *self, void *buffer, size_t capacity, size_t *size,
                      struct kd_error *error)
{
    z_stream *zlib = &self->zlib;
    for (*size = 0; *size < capacity;) {
        if (zlib->avail_in == 0 && !refill(self, error))
            return false;
        if (zlib->avail_in == 0 && !self->inside_member)
            break;
        if (!self->inside_member && *zlib->next_in == 0) { /* padding, which gzip ignores too */
            zlib->next_in++;
            zlib->avail_in--;
            continue;
        }
        zlib->next_out = (unsigned char *)buffer + *size;
        zlib->avail_out = (uInt)KD_MIN(capacity - *size, (size_t)UINT_MAX);
        int status = inflate(zlib, Z_NO_FLUSH);
        *size = (size_t)(zlib->next_out - (unsigned char *)buffer);
        self->inside_member = status != Z_STREAM_END;
        if (status == Z_STREAM_END)
            inflateReset(zlib);
        else if (status == Z_BUF_ERROR)
            return KD_FAIL(error, "%s: the gzip data is cut short", self->path);
        else if (status != Z_OK)
            return KD_FAIL(error, "%s: the gzip data is damaged (%s)", self->path,
                           zlib->msg ? zlib->msg : zError(status));
    }
    return true;
}

bool kd_stream_read(struct kd_stream *self, void *buffer, size_t capacity, size_t *size,
                    struct kd_error *error)
{
    if (self->is_gzip)
        return read_gzip(self, buffer, capacity, size, error);
    size_t buffered = KD_MIN(capacity, (size_t)self->zlib.avail_in);
    memcpy(buffer, self->zlib.next_in, buffered);
    self->zlib.next_in += buffered;
    self->zlib.avail_in -= (uInt)buffered;
    bool ok = read_fully(self, (char *)buffer + buffered, capacity - buffered, size, error);
    *size += buffered;
    return ok;
}
