#include "spark/sources/paths.h"

#include <dirent.h>
#include <fnmatch.h>
#include <glob.h>
#include <sys/stat.h>

static bool is_folder(const char *path)
{
    struct stat status;
    return strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

/* Appends the paths in the order of their names. On failure, errno has the cause. */
static bool list_folder(const char *folder, kd_words *paths)
{
    struct dirent **entries;
    int count = scandir(folder, &entries, is_visible, alphasort);
    if (count < 0)
        return false;
    const char *slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
    for (int i = 0; i < count; i++) {
        KD_PUSH(*paths, kd_format("%s%s%s", folder, slash, entries[i]->d_name));
        free(entries[i]);
    }
    free(entries);
    return true;
}

bool kd_is_pattern(const char *operand)
{
    struct stat status;
    return strpbrk(operand, "*?[") && lstat(operand, &status) != 0;
}

bool kd_is_rolling_part(const char *name)
{
    return fnmatch("events_[0-9]*_*", name, 0) == 0 || strcmp(name, "eventlog") == 0 ||
           fnmatch("eventlog-[0-9][0-9][0-9][0-9]-[0-9][0-9]-*", name, 0) == 0;
}

bool kd_is_rolling_status(const char *name)
{
    return fnmatch("appstatus_*", name, 0) == 0;
}

bool kd_is_folder_of_logs(const char *path)
{
    if (!is_folder(path))
        return false;
    kd_words paths = {0};
    bool is_rolling = false;
    list_folder(path, &paths);
    for (size_t i = 0; i < paths.count && !is_rolling; i++) {
        const char *name = strrchr(paths.items[i], '/') + 1;
        is_rolling =
            kd_is_rolling_status(name) || (kd_is_rolling_part(name) && !is_folder(paths.items[i]));
    }
    kd_words_free(&paths);
    return !is_rolling;
}

void kd_list_files_of_log(const char *path, kd_words *files)
{
    KD_PUSH(*files, kd_copy_text(path));
    if (is_folder(path))
        list_folder(path, files);
}

/* `error` is NULL for a path that can be read. */
static void add_path(kd_log_paths *self, const char *path, const struct kd_error *error)
{
    KD_PUSH(*self, (struct kd_log_path){kd_copy_text(path),
                                        error ? kd_copy(error, 1, sizeof *error) : NULL});
}

/* Adds a path that the user did not name. Opening a stray pipe would wait for ever. */
static void add_found_path(kd_log_paths *self, const char *path)
{
    struct stat status;
    struct kd_error error;
    bool ok = stat(path, &status) != 0 || S_ISREG(status.st_mode) || S_ISDIR(status.st_mode) ||
              KD_FAIL(&error, "%s is neither a file nor a folder", path);
    add_path(self, path, ok ? NULL : &error);
}

static void add_folder(kd_log_paths *self, const char *folder)
{
    kd_words paths = {0};
    struct kd_error error;
    bool ok = (list_folder(folder, &paths) || KD_FAIL_ERRNO(&error, "cannot list %s", folder)) &&
              (paths.count > 0 || KD_FAIL(&error, "the folder %s holds no event log", folder));
    if (!ok)
        add_path(self, folder, &error);
    for (size_t i = 0; i < paths.count; i++)
        add_found_path(self, paths.items[i]);
    kd_words_free(&paths);
}

static void add_matches(kd_log_paths *self, const char *pattern)
{
    glob_t matches = {0};
    if (glob(pattern, GLOB_TILDE, NULL, &matches) != 0) {
        struct kd_error error;
        kd_error_set(&error, "no file matches %s", pattern);
        add_path(self, pattern, &error);
    }
    for (size_t i = 0; i < matches.gl_pathc; i++) {
        if (kd_is_folder_of_logs(matches.gl_pathv[i]))
            add_folder(self, matches.gl_pathv[i]);
        else
            add_found_path(self, matches.gl_pathv[i]);
    }
    globfree(&matches);
}

void kd_log_paths_add(kd_log_paths *self, const char *operand)
{
    if (kd_is_pattern(operand))
        add_matches(self, operand);
    else if (kd_is_folder_of_logs(operand))
        add_folder(self, operand);
    else
        add_path(self, operand, NULL);
}

void kd_log_paths_free(kd_log_paths *self)
{
    for (size_t i = 0; i < self->count; i++) {
        free(self->items[i].path);
        free(self->items[i].error);
    }
    free(self->items);
    *self = (kd_log_paths){0};
}
