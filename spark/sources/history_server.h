/* Reads event logs through the REST API of Spark's History Server. */
#ifndef KD_SPARK_SOURCES_HISTORY_SERVER_H
#define KD_SPARK_SOURCES_HISTORY_SERVER_H

#include "spark/sources/visitor.h"

struct kd_history_server {
    char *url;         /* may hold a password, so it is never shown */
    char *name;        /* the URL without the user and the password */
    const char *token; /* NULL or empty if there is none */
    uint32_t timeout_seconds;
    const char *const *application_ids; /* if there are none, every application is read */
    size_t application_count;
};

bool kd_is_http_url(const char *text);

/* Sets `url` and `name`. The error does not quote the URL. */
bool kd_history_server_set_url(struct kd_history_server *self, const char *url,
                               struct kd_error *error);
void kd_history_server_free(struct kd_history_server *self);

/* Visits every attempt of the applications. Its source is the address of its page on the server.
 * Fails only if the applications cannot be listed. */
bool kd_history_server_visit(const struct kd_history_server *self,
                             const struct kd_log_visitor *visitor, struct kd_error *error);

#endif
