/* Bad input and failed I/O return false (or NULL) and leave their cause in a kd_error. */
#ifndef KD_BASE_ERROR_H
#define KD_BASE_ERROR_H

#include <stdarg.h>

#include "kindling.h"

struct kd_error {
    char message[1024]; /* one line */
};

void kd_error_set(struct kd_error *self, const char *format, ...) KD_PRINTF(2);
void kd_error_set_list(struct kd_error *self, const char *format, va_list arguments);
/* Appends ": " and the description of errno. */
void kd_error_set_errno(struct kd_error *self, const char *format, ...) KD_PRINTF(2);
/* Puts context, and ": ", before the message. */
void kd_error_prefix(struct kd_error *self, const char *format, ...) KD_PRINTF(2);

/* Prints a line on standard error. Control characters are replaced, so it may quote any input. */
void kd_warn(const char *format, ...) KD_PRINTF(1);

/* Makes errors and warnings say `name` in place of `path`, which is a scratch copy of the user's
 * file. Both are borrowed until the next call, and NULLs end it. No other thread may be running. */
void kd_error_show_path_as(const char *path, const char *name);

/* Write `return KD_FAIL(error, ...)`. These are macros so that static analysers see the result. */
#define KD_FAIL(...) (kd_error_set(__VA_ARGS__), false)
#define KD_FAIL_ERRNO(...) (kd_error_set_errno(__VA_ARGS__), false)
#define KD_FAIL_WITHIN(...) (kd_error_prefix(__VA_ARGS__), false)

#endif
