/* Downloads over HTTP and HTTPS, with libcurl. An error has only the cause: never the URL or any
 * text from the server, since both can hold secrets. */
#ifndef KD_SPARK_SOURCES_HTTP_H
#define KD_SPARK_SOURCES_HTTP_H

#include "base/error.h"

struct kd_http;

/* `token` is a bearer token, or NULL. A redirect to another host or port gets no credentials. A
 * request fails if connecting takes `timeout_seconds`, or if the reply stalls for that long. */
struct kd_http *kd_http_new(const char *token, uint32_t timeout_seconds, struct kd_error *error);
void kd_http_destroy(struct kd_http *self);

/* Writes the body to `out` and flushes it. Fails unless the status is 200. */
bool kd_http_get(struct kd_http *self, const char *url, FILE *out, uint64_t max_bytes,
                 struct kd_error *error);
/* Returns how many requests in a row have timed out or been unable to connect. */
unsigned kd_http_unanswered_requests(const struct kd_http *self);

#endif
