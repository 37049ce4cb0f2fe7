/* Turns the folders and patterns of a command line into the paths of logs and zips. */
#ifndef KD_SPARK_SOURCES_PATHS_H
#define KD_SPARK_SOURCES_PATHS_H

#include "base/words.h"

struct kd_log_path {
    char *path;
    struct kd_error *error; /* why nothing can be read there, or NULL */
};

typedef KD_VECTOR(struct kd_log_path) kd_log_paths;

/* Like the History Server, it looks only one level into a folder, and leaves out hidden files. */
void kd_log_paths_add(kd_log_paths *self, const char *operand);
void kd_log_paths_free(kd_log_paths *self);

/* Returns whether the operand has wildcards, and is not itself the name of a file. */
bool kd_is_pattern(const char *operand);
/* Returns true for any folder that is not one application's rolling log. */
bool kd_is_folder_of_logs(const char *path);
/* Returns whether Spark or Databricks would give a part of a rolling log this file name. */
bool kd_is_rolling_part(const char *name);
/* Returns whether this is the name of the empty file that Spark keeps beside the parts. */
bool kd_is_rolling_status(const char *name);

/* Appends the path itself and, for a folder, the paths in it. */
void kd_list_files_of_log(const char *path, kd_words *files);

#endif
