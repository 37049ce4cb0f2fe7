/* Reads an event log's file, or the files of a rolling log, a line at a time. */
#include <ctype.h>
#include <dirent.h>

#include "base/units.h"
#include "base/words.h"
#include "spark/eventlog/log.h"

/* A warning gives a line's number but never its text, which could hold a secret. */
struct damaged_lines {
    uint64_t count;
    uint64_t first_line;
    bool is_at_end;
};

static void read_lines(struct kd_log *self, kd_bytes *chunk, uint64_t *line,
                       struct damaged_lines *damage)
{
    char *end = chunk->items + chunk->count;
    for (char *at = chunk->items, *next; at < end; at = next + 1) {
        next = memchr(at, '\n', (size_t)(end - at));
        *next = '\0';
        ++*line;
        if (at + strspn(at, " \t\r") == next)
            continue;
        damage->is_at_end = !kd_log_add_event(self, at);
        if (damage->is_at_end && damage->count++ == 0)
            damage->first_line = *line;
    }
}

static bool check_not_compacted(const char *path, struct kd_error *error)
{
    const char *suffix = strrchr(path, '.');
    if (!suffix || strcmp(suffix, ".compact") != 0)
        return true;
    return KD_FAIL(
        error,
        "%s is a compacted log, which omits finished jobs: turn off the History Server's "
        "compaction with spark.history.fs.eventLog.rolling.maxFilesToRetain",
        path);
}

bool kd_log_read_file(struct kd_log *self, struct kd_text *file, const char *path,
                      struct kd_error *error)
{
    kd_bytes chunk = {0};
    uint64_t line = 0;
    struct damaged_lines damage = {0};
    uint64_t first_long_line = 0;
    bool ok = check_not_compacted(path, error);
    kd_text_skip_long_lines(file);
    while (ok && (ok = kd_text_read(file, &chunk, error)) && chunk.count > 0) {
        if (first_long_line == 0 && kd_text_skipped_lines(file) > 0)
            first_long_line = line + 1;
        read_lines(self, &chunk, &line, &damage);
    }
    free(chunk.items);
    self->counts.bad_lines += damage.count;
    self->counts.long_lines += kd_text_skipped_lines(file);
    const char *name = kd_stream_name(path);
    if (ok && first_long_line > 0)
        kd_warn("%s, line %llu: this event is over the limit of %d MiB; skipped %s in all", name,
                (unsigned long long)first_long_line, KD_TEXT_MAX_LINE_MIB,
                kd_label_plural(kd_text_skipped_lines(file), "such event").text);
    if (ok && damage.count > damage.is_at_end)
        kd_warn("%s, line %llu: this is not a complete event; skipped %s in all", name,
                (unsigned long long)damage.first_line,
                kd_label_plural(damage.count, "damaged line").text);
    if (ok && (damage.is_at_end || kd_stream_was_truncated(kd_text_stream(file))))
        kd_warn("%s is cut short at line %llu; using the events so far", name,
                (unsigned long long)line);
    return ok;
}

/* ---- Folders ---- */

/* Returns the N of "events_N_APP", or 0 for any other name. */
static unsigned long long part_number(const char *name)
{
    static const char prefix[] = "events_";
    size_t length = sizeof prefix - 1;
    bool is_part = strncmp(name, prefix, length) == 0 && isdigit((unsigned char)name[length]);
    return is_part ? strtoull(name + length, NULL, 10) : 0;
}

/* Databricks writes "eventlog", and renames it to "eventlog-DATE.gz" when it rolls. */
static bool is_current_part(const char *name)
{
    return strcmp(name, "eventlog") == 0;
}

static int is_part(const struct dirent *entry)
{
    const char *name = entry->d_name;
    return part_number(name) > 0 || is_current_part(name) || strncmp(name, "eventlog-", 9) == 0;
}

static int compare_parts(const struct dirent **left, const struct dirent **right)
{
    const char *a = (*left)->d_name;
    const char *b = (*right)->d_name;
    if (part_number(a) != part_number(b))
        return part_number(a) < part_number(b) ? -1 : 1;
    if (is_current_part(a) != is_current_part(b))
        return is_current_part(a) ? 1 : -1;
    return strcmp(a, b);
}

static bool list_parts(const char *folder, kd_words *paths, struct kd_error *error)
{
    struct dirent **entries;
    int count = scandir(folder, &entries, is_part, compare_parts);
    if (count < 0)
        return KD_FAIL_ERRNO(error, "cannot list %s", folder);
    bool ok = true;
    int missing = 0;
    for (int i = 0; i < count; i++) {
        unsigned long long number = part_number(entries[i]->d_name);
        if (missing == 0 && number > 0 && number != (unsigned)i + 1)
            missing = i + 1;
        KD_PUSH(*paths, kd_format("%s/%s", folder, entries[i]->d_name));
        ok = ok && check_not_compacted(KD_LAST(*paths), error);
        free(entries[i]);
    }
    free(entries);
    if (ok && missing > 0)
        return KD_FAIL(error, "%s: part %d of the log is missing, or an earlier part is repeated",
                       folder, missing);
    if (count == 0)
        return KD_FAIL(error,
                       "the folder %s holds no rolling event log: name one application's log, or "
                       "its eventlog_v2_ folder",
                       folder);
    return ok;
}

bool kd_log_read_folder(struct kd_log *self, const char *path, struct kd_error *error)
{
    kd_words paths = {0};
    bool ok = list_parts(path, &paths, error);
    for (size_t i = 0; ok && i < paths.count; i++) {
        struct kd_text *file = kd_text_open(paths.items[i], error);
        if (file)
            kd_stream_allow_truncation(kd_text_stream(file));
        ok = file && kd_log_read_file(self, file, paths.items[i], error);
        kd_text_close(file);
    }
    kd_words_free(&paths);
    return ok;
}
