#include "spark/sources/http.h"

#include <curl/curl.h>
#include <errno.h>

#include "base/memory.h"
#include "base/units.h"
#include "spark/sources/shared_library.h"

enum {
    MAX_REDIRECTS = 5,
    MIN_BYTES_PER_SECOND = 1024 /* Anything slower counts as stalled. */
};

static struct {
    CURL *(*easy_init)(void);
    CURLcode (*easy_setopt)(CURL *, CURLoption, ...);
    CURLcode (*easy_perform)(CURL *);
    CURLcode (*easy_getinfo)(CURL *, CURLINFO, ...);
    const char *(*easy_strerror)(CURLcode);
    void (*easy_cleanup)(CURL *);
} libcurl;

#define SYMBOL(name) "curl_" #name, &libcurl.name

static const struct kd_symbol symbols[] = {
    {SYMBOL(easy_init)},
    {SYMBOL(easy_setopt)},
    {SYMBOL(easy_perform)},
    {SYMBOL(easy_getinfo)},
    {SYMBOL(easy_strerror)},
    {SYMBOL(easy_cleanup)},
    {0},
};

struct kd_http {
    CURL *curl;
    uint32_t timeout_seconds;
    unsigned unanswered_requests;
};

struct body {
    FILE *out;
    uint64_t max_bytes;
    uint64_t bytes;
    int write_errno;
};

/* NOLINTNEXTLINE(readability-non-const-parameter): libcurl sets the type */
static size_t write_body(char *bytes, size_t item_size, size_t count, void *context)
{
    struct body *body = context;
    body->bytes += item_size * count;
    if (body->bytes > body->max_bytes)
        return 0;
    size_t written = fwrite(bytes, item_size, count, body->out);
    if (written < count)
        body->write_errno = errno;
    return written;
}

static void allow_only_http(CURL *curl)
{
#if LIBCURL_VERSION_NUM >= 0x075500
    libcurl.easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
#else
    libcurl.easy_setopt(curl, CURLOPT_PROTOCOLS, (long)(CURLPROTO_HTTP | CURLPROTO_HTTPS));
#endif
}

struct kd_http *kd_http_new(const char *token, uint32_t timeout_seconds, struct kd_error *error)
{
    if (!kd_load_library("libcurl", 4, symbols, error))
        return NULL;
    CURL *curl = libcurl.easy_init();
    if (!curl) {
        kd_error_set(error, "libcurl did not start");
        return NULL;
    }
    allow_only_http(curl);
    libcurl.easy_setopt(curl, CURLOPT_USERAGENT, "kindling/" KD_VERSION);
    libcurl.easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    libcurl.easy_setopt(curl, CURLOPT_FAILONERROR, 1L);
    libcurl.easy_setopt(curl, CURLOPT_FOLLOWLOCATION, 1L);
    libcurl.easy_setopt(curl, CURLOPT_MAXREDIRS, (long)MAX_REDIRECTS);
    libcurl.easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, (long)timeout_seconds);
    libcurl.easy_setopt(curl, CURLOPT_LOW_SPEED_TIME, (long)timeout_seconds);
    libcurl.easy_setopt(curl, CURLOPT_LOW_SPEED_LIMIT, (long)MIN_BYTES_PER_SECOND);
    libcurl.easy_setopt(curl, CURLOPT_WRITEFUNCTION, write_body);
    if (token) {
        libcurl.easy_setopt(curl, CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
        libcurl.easy_setopt(curl, CURLOPT_XOAUTH2_BEARER, token);
    }
    /* The curl program reads this variable, but the library does not. */
    const char *authorities = getenv("CURL_CA_BUNDLE");
    if (authorities && *authorities)
        libcurl.easy_setopt(curl, CURLOPT_CAINFO, authorities);
    struct kd_http *self = kd_alloc(1, sizeof *self);
    *self = (struct kd_http){curl, timeout_seconds};
    return self;
}

void kd_http_destroy(struct kd_http *self)
{
    if (self)
        libcurl.easy_cleanup(self->curl);
    free(self);
}

static long number_of(const struct kd_http *self, CURLINFO info)
{
    long number = 0;
    libcurl.easy_getinfo(self->curl, info, &number);
    return number;
}

static bool check_transfer(const struct kd_http *self, CURLcode code, struct kd_error *error)
{
    int cause = (int)number_of(self, CURLINFO_OS_ERRNO);
    switch (code) {
    case CURLE_OK:
    case CURLE_HTTP_RETURNED_ERROR:
        return true;
    case CURLE_COULDNT_CONNECT:
        return KD_FAIL(error, "cannot connect: %s",
                       cause ? strerror(cause) : libcurl.easy_strerror(code));
    case CURLE_OPERATION_TIMEDOUT:
        return KD_FAIL(error, "timed out after %u s: --timeout allows longer",
                       self->timeout_seconds);
    case CURLE_PEER_FAILED_VERIFICATION:
        return KD_FAIL(error, "the server's certificate is not trusted, or is for another host: "
                              "CURL_CA_BUNDLE can name a file of authorities");
    case CURLE_UNSUPPORTED_PROTOCOL:
        return KD_FAIL(error, "the reply is not HTTP, or redirects to another protocol");
    default:
        return KD_FAIL(error, "the download failed: %s", libcurl.easy_strerror(code));
    }
}

static bool check_status(long status, struct kd_error *error)
{
    if (status == 401 || status == 403)
        return KD_FAIL(error, "the server refused access (HTTP %ld): check KINDLING_HISTORY_TOKEN",
                       status);
    if (status == 404)
        return KD_FAIL(error, "not found (HTTP 404)");
    return status == 200 || KD_FAIL(error, "the server answered with HTTP %ld", status);
}

bool kd_http_get(struct kd_http *self, const char *url, FILE *out, uint64_t max_bytes,
                 struct kd_error *error)
{
    struct body body = {out, max_bytes};
    libcurl.easy_setopt(self->curl, CURLOPT_WRITEDATA, &body);
    CURLcode code = libcurl.easy_setopt(self->curl, CURLOPT_URL, url);
    if (code == CURLE_OK)
        code = libcurl.easy_perform(self->curl);
    bool is_unanswered = code == CURLE_OPERATION_TIMEDOUT || code == CURLE_COULDNT_CONNECT ||
                         code == CURLE_COULDNT_RESOLVE_HOST;
    self->unanswered_requests = is_unanswered ? self->unanswered_requests + 1 : 0;
    if (fflush(out) != 0)
        body.write_errno = errno;
    if (body.write_errno != 0)
        return KD_FAIL(error, "cannot save the reply in TMPDIR: %s", strerror(body.write_errno));
    if (body.bytes > max_bytes)
        return KD_FAIL(error, "the reply is over %s, which is the limit",
                       kd_label_bytes(max_bytes).text);
    return check_transfer(self, code, error) &&
           check_status(number_of(self, CURLINFO_RESPONSE_CODE), error);
}

unsigned kd_http_unanswered_requests(const struct kd_http *self)
{
    return self->unanswered_requests;
}
