#include "spark/sources/zip_reader.h"

#include <archive.h>
#include <archive_entry.h>
#include <fcntl.h>
#include <locale.h>
#include <unistd.h>

#include "spark/sources/shared_library.h"
#include "text/stream.h"

enum {
    BLOCK_BYTES = 1 << 16
};

static struct {
    struct archive *(*read_new)(void);
    int (*read_support_format_zip_seekable)(struct archive *);
    int (*read_open_fd)(struct archive *, int, size_t);
    int (*read_next_header)(struct archive *, struct archive_entry **);
    la_ssize_t (*read_data)(struct archive *, void *, size_t);
    int (*read_free)(struct archive *);
    la_int64_t (*filter_bytes)(struct archive *, int);
    const char *(*error_string)(struct archive *);
    const char *(*entry_pathname)(struct archive_entry *);
    mode_t (*entry_filetype)(struct archive_entry *);
} libarchive;

#define SYMBOL(name) "archive_" #name, &libarchive.name

static const struct kd_symbol symbols[] = {
    {SYMBOL(read_new)},
    {SYMBOL(read_support_format_zip_seekable)},
    {SYMBOL(read_open_fd)},
    {SYMBOL(read_next_header)},
    {SYMBOL(read_data)},
    {SYMBOL(read_free)},
    {SYMBOL(filter_bytes)},
    {SYMBOL(error_string)},
    {SYMBOL(entry_pathname)},
    {SYMBOL(entry_filetype)},
    {0},
};

struct kd_zip_reader {
    const char *name;
    int fd;
    uint64_t size_bytes;
    struct archive *archive; /* NULL before the first read, and after a failure */
    size_t next_entry;
    kd_words paths;
};

static void stop_reading(struct kd_zip_reader *self)
{
    if (self->archive)
        libarchive.read_free(self->archive);
    self->archive = NULL;
}

static bool fail_as_damaged(struct kd_zip_reader *self, const char *name, struct kd_error *error)
{
    const char *cause = libarchive.error_string(self->archive);
    cause = cause ? cause : "no cause is given";
    kd_error_set(error, "%s: the zip data is damaged, cut short or unsupported (%.*s)", name,
                 (int)strcspn(cause, "\n"), cause);
    stop_reading(self);
    return false;
}

static bool start_reading(struct kd_zip_reader *self, struct kd_error *error)
{
    stop_reading(self);
    self->next_entry = 0;
    self->archive = libarchive.read_new();
    if (!self->archive || lseek(self->fd, 0, SEEK_SET) != 0)
        return KD_FAIL_ERRNO(error, "cannot read %s", self->name);
    libarchive.read_support_format_zip_seekable(self->archive);
    return libarchive.read_open_fd(self->archive, self->fd, BLOCK_BYTES) == ARCHIVE_OK ||
           fail_as_damaged(self, self->name, error);
}

/* Leaves `entry` NULL after the last one. */
static bool read_header(struct kd_zip_reader *self, struct archive_entry **entry,
                        struct kd_error *error)
{
    int status = libarchive.read_next_header(self->archive, entry);
    self->next_entry++;
    if (status == ARCHIVE_EOF)
        *entry = NULL;
    return status >= ARCHIVE_WARN || fail_as_damaged(self, self->name, error);
}

static char *path_of(struct archive_entry *entry, size_t position)
{
    if (libarchive.entry_filetype(entry) != AE_IFREG)
        return kd_copy_text("");
    const char *path = libarchive.entry_pathname(entry);
    return path ? kd_copy_text(path) : kd_format("entry %zu", position + 1);
}

static bool list_entries(struct kd_zip_reader *self, struct kd_error *error)
{
    /* libarchive converts names to the locale's encoding, and drops any that it cannot. */
    locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
    locale_t previous = uselocale(utf8);
    struct archive_entry *entry;
    bool ok = start_reading(self, error);
    while (ok && (ok = read_header(self, &entry, error)) && entry)
        KD_PUSH(self->paths, path_of(entry, self->paths.count));
    stop_reading(self);
    uselocale(previous);
    if (utf8)
        freelocale(utf8);
    return ok;
}

struct kd_zip_reader *kd_zip_reader_open(const char *path, const char *name, struct kd_error *error)
{
    enum {
        EMPTY_ZIP_BYTES = 22 /* which libarchive does not recognise */
    };
    if (!kd_load_library("libarchive", 13, symbols, error)) {
        kd_error_prefix(error, "%s is a zip", name);
        return NULL;
    }
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        kd_error_set_errno(error, "cannot open %s", name);
        return NULL;
    }
    struct kd_zip_reader *self = kd_alloc(1, sizeof *self);
    *self = (struct kd_zip_reader){name, fd, (uint64_t)lseek(fd, 0, SEEK_END)};
    if (self->size_bytes == EMPTY_ZIP_BYTES || list_entries(self, error))
        return self;
    kd_zip_reader_close(self);
    return NULL;
}

void kd_zip_reader_close(struct kd_zip_reader *self)
{
    if (!self)
        return;
    stop_reading(self);
    close(self->fd);
    kd_words_free(&self->paths);
    free(self);
}

const kd_words *kd_zip_reader_paths(const struct kd_zip_reader *self)
{
    return &self->paths;
}

/* libarchive only reads forwards, so going back means starting again. */
static bool move_to(struct kd_zip_reader *self, size_t entry, struct kd_error *error)
{
    struct archive_entry *header;
    bool ok = (self->archive && self->next_entry <= entry) || start_reading(self, error);
    while (ok && self->next_entry <= entry)
        ok = read_header(self, &header, error);
    return ok;
}

/* The sizes that a zip declares may be false, so the bytes are counted as they are read. */
static bool copy_data(struct kd_zip_reader *self, FILE *out, const char *destination,
                      struct kd_unpacked_size *total, struct kd_error *error)
{
    char block[BLOCK_BYTES];
    for (;;) {
        la_int64_t start = libarchive.filter_bytes(self->archive, 0);
        la_ssize_t size = libarchive.read_data(self->archive, block, sizeof block);
        if (size <= 0)
            return size == 0 || fail_as_damaged(self, destination, error);
        total->compressed_bytes += (uint64_t)(libarchive.filter_bytes(self->archive, 0) - start);
        total->bytes += (uint64_t)size;
        /* Entries can overlap, and so read the same compressed bytes many times. */
        if (!kd_check_expansion(destination, KD_MIN(total->compressed_bytes, self->size_bytes),
                                total->bytes, error))
            return false;
        if (fwrite(block, (size_t)size, 1, out) != 1)
            return KD_FAIL_ERRNO(error, "cannot unpack %s into TMPDIR", destination);
    }
}

bool kd_zip_reader_unpack(struct kd_zip_reader *self, size_t entry, const char *destination,
                          struct kd_unpacked_size *total, struct kd_error *error)
{
    FILE *out = fopen(destination, "wx");
    if (!out)
        return KD_FAIL_ERRNO(error, "cannot unpack %s", destination);
    bool ok = move_to(self, entry, error) && copy_data(self, out, destination, total, error);
    if (fclose(out) != 0 && ok)
        return KD_FAIL_ERRNO(error, "cannot unpack %s into TMPDIR", destination);
    return ok;
}
