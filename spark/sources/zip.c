#include "spark/sources/zip.h"

#include <sys/stat.h>

#include "base/cleanup.h"
#include "spark/sources/paths.h"
#include "spark/sources/zip_reader.h"

struct zipped_log {
    char *source;
    bool is_rolling;
    kd_indices entries;
};

struct kd_zip {
    struct kd_zip_reader *reader;
    KD_VECTOR(struct zipped_log) logs;
    char *scratch;  /* the folder of the log that is unpacked, or NULL */
    char *unpacked; /* the path of that log */
};

bool kd_is_zip(const char *path)
{
    struct stat status;
    bool is_file = strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISREG(status.st_mode);
    FILE *file = is_file ? fopen(path, "r") : NULL;
    if (!file)
        return false;
    char magic[4];
    bool has_magic = fread(magic, sizeof magic, 1, file) == 1 &&
                     (memcmp(magic, "PK\3\4", 4) == 0 || memcmp(magic, "PK\5\6", 4) == 0);
    fclose(file);
    return has_magic;
}

/* ---- Finding the logs ---- */

static const char *file_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* Takes ownership of `source`. The parts of a rolling log need not be next to each other. */
static struct zipped_log *find_or_add_log(struct kd_zip *self, char *source, bool is_rolling)
{
    for (size_t i = self->logs.count; is_rolling && i-- > 0;) {
        struct zipped_log *log = &self->logs.items[i];
        if (log->is_rolling && strcmp(log->source, source) == 0) {
            free(source);
            return log;
        }
    }
    KD_PUSH(self->logs, (struct zipped_log){source, is_rolling});
    return &KD_LAST(self->logs);
}

static void find_logs(struct kd_zip *self, const char *zip_name)
{
    const kd_words *paths = kd_zip_reader_paths(self->reader);
    for (uint32_t i = 0; i < paths->count; i++) {
        const char *name = file_name(paths->items[i]);
        if (name[0] == '\0' || name[0] == '.' || kd_is_rolling_status(name))
            continue;
        char *source = kd_format("%s/%s", zip_name, paths->items[i]);
        bool is_rolling = kd_is_rolling_part(name);
        if (is_rolling)
            *strrchr(source, '/') = '\0';
        struct zipped_log *log = find_or_add_log(self, source, is_rolling);
        KD_PUSH(log->entries, i);
    }
    if (self->logs.count == 1) {
        free(self->logs.items[0].source);
        self->logs.items[0].source = kd_copy_text(zip_name);
    }
}

static struct kd_zip *open_zip(const char *path, const char *name, struct kd_error *error)
{
    struct kd_zip_reader *reader = kd_zip_reader_open(path, name, error);
    if (!reader)
        return NULL;
    struct kd_zip *self = kd_alloc(1, sizeof *self);
    *self = (struct kd_zip){reader};
    find_logs(self, name);
    if (self->logs.count > 0)
        return self;
    kd_error_set(error, "%s: the zip holds no event log", name);
    kd_zip_close(self);
    return NULL;
}

bool kd_is_zip_of_several(const char *path)
{
    struct kd_error ignored; /* Reading the zip will report it. */
    struct kd_zip *zip = kd_is_zip(path) ? open_zip(path, path, &ignored) : NULL;
    bool has_several = zip && zip->logs.count > 1;
    kd_zip_close(zip);
    return has_several;
}

/* ---- Unpacking ---- */

static void remove_unpacked(struct kd_zip *self)
{
    kd_error_show_path_as(NULL, NULL);
    kd_cleanup_remove(self->scratch);
    free(self->unpacked);
    self->scratch = self->unpacked = NULL;
}

/* Only the last part of an entry's path is used, and never one that starts with a dot. So nothing
 * is written outside the scratch folder. */
static char *destination_of(const struct kd_zip *self, uint32_t entry)
{
    const char *path = kd_zip_reader_paths(self->reader)->items[entry];
    return kd_format("%s/%s", self->scratch, file_name(path));
}

static bool unpack(struct kd_zip *self, const struct zipped_log *log, struct kd_error *error)
{
    remove_unpacked(self);
    self->scratch = kd_cleanup_make_folder(NULL, error);
    if (!self->scratch)
        return false;
    self->unpacked =
        log->is_rolling ? kd_copy_text(self->scratch) : destination_of(self, log->entries.items[0]);
    kd_error_show_path_as(self->unpacked, log->source);
    struct kd_unpacked_size total = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < log->entries.count; i++) {
        char *destination = destination_of(self, log->entries.items[i]);
        ok = kd_zip_reader_unpack(self->reader, log->entries.items[i], destination, &total, error);
        free(destination);
    }
    return ok;
}

void kd_zip_visit(const char *path, const char *name, const struct kd_log_visitor *visitor)
{
    struct kd_error error;
    struct kd_zip *self = open_zip(path, name, &error);
    if (!self)
        visitor->fail(visitor->context, name, &error);
    for (size_t i = 0; self && i < self->logs.count; i++) {
        const struct zipped_log *log = &self->logs.items[i];
        if (unpack(self, log, &error))
            visitor->read(visitor->context, log->source, self->unpacked);
        else
            visitor->fail(visitor->context, log->source, &error);
    }
    kd_zip_close(self);
}

const char *kd_unpack_if_zip(const char *path, struct kd_zip **zip, struct kd_error *error)
{
    if (!kd_is_zip(path))
        return path;
    struct kd_zip *self = *zip = open_zip(path, path, error);
    if (self && self->logs.count > 1) {
        kd_error_set(error, "%s holds %zu logs: unzip it, and give one", path, self->logs.count);
        return NULL;
    }
    return self && unpack(self, &self->logs.items[0], error) ? self->unpacked : NULL;
}

void kd_zip_close(struct kd_zip *self)
{
    if (!self)
        return;
    remove_unpacked(self);
    for (size_t i = 0; i < self->logs.count; i++) {
        free(self->logs.items[i].source);
        free(self->logs.items[i].entries.items);
    }
    free(self->logs.items);
    kd_zip_reader_close(self->reader);
    free(self);
}
