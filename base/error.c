#include "base/error.h"

#include <errno.h>
#include <string.h>

static const char *hidden_path;
static const char *shown_name;

void kd_error_show_path_as(const char *path, const char *name)
{
    hidden_path = path;
    shown_name = name;
}

static void replace_hidden_path(struct kd_error *self)
{
    const char *found = strstr(self->message, hidden_path);
    if (!found)
        return;
    struct kd_error replaced;
    if (snprintf(replaced.message, sizeof replaced.message, "%.*s%s%s",
                 (int)(found - self->message), self->message, shown_name,
                 found + strlen(hidden_path)) >= 0)
        *self = replaced;
}

void kd_error_set_list(struct kd_error *self, const char *format, va_list arguments)
{
    vsnprintf(self->message, sizeof self->message, format, arguments);
    if (hidden_path)
        replace_hidden_path(self);
    /* A message may quote input, which must not add a line break or a terminal escape sequence. */
    for (char *at = self->message; *at; at++)
        if ((unsigned char)*at < ' ' || *at == '\x7f')
            *at = '?';
}

void kd_error_set(struct kd_error *self, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    kd_error_set_list(self, format, arguments);
    va_end(arguments);
}

static void set_with_cause(struct kd_error *self, const char *cause, const char *format,
                           va_list arguments)
{
    struct kd_error context;
    kd_error_set_list(&context, format, arguments);
    kd_error_set(self, "%s: %s", context.message, cause);
}

void kd_error_set_errno(struct kd_error *self, const char *format, ...)
{
    const char *cause = strerror(errno);
    va_list arguments;
    va_start(arguments, format);
    set_with_cause(self, cause, format, arguments);
    va_end(arguments);
}

void kd_error_prefix(struct kd_error *self, const char *format, ...)
{
    struct kd_error cause = *self;
    va_list arguments;
    va_start(arguments, format);
    set_with_cause(self, cause.message, format, arguments);
    va_end(arguments);
}

void kd_warn(const char *format, ...)
{
    struct kd_error line;
    va_list arguments;
    va_start(arguments, format);
    kd_error_set_list(&line, format, arguments);
    va_end(arguments);
    fprintf(stderr, "kindling: %s\n", line.message);
}
