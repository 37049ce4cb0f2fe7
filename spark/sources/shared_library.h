/* Loads a shared library when it is needed. Linking libcurl and libarchive would slow the start of
 * every command, and of every executor. */
#ifndef KD_SPARK_SOURCES_SHARED_LIBRARY_H
#define KD_SPARK_SOURCES_SHARED_LIBRARY_H

#include "base/error.h"

struct kd_symbol {
    const char *name;
    void *pointer; /* the address of the function pointer to set */
};

/* Loads a version of a library, such as "libcurl" and 4, for the rest of the process. `symbols`
 * ends with {0}. */
bool kd_load_library(const char *name, int version, const struct kd_symbol *symbols,
                     struct kd_error *error);

#endif
