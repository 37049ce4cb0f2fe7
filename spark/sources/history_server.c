#include "spark/sources/history_server.h"

#include <ctype.h>
#include <strings.h>

#include "base/cleanup.h"
#include "base/units.h"
#include "base/words.h"
#include "spark/sources/http.h"
#include "spark/sources/zip.h"
#include "text/json_object.h"

#define API "/api/v1"

enum {
    MAX_LIST_MIB = 256,
    MAX_ZIP_GIB = 16,
    /* Without this limit, a server that has stopped would cost a timeout for every application. */
    MAX_UNANSWERED_REQUESTS = 3
};

/* ---- The address ---- */

bool kd_is_http_url(const char *text)
{
    return strncasecmp(text, "http://", 7) == 0 || strncasecmp(text, "https://", 8) == 0;
}

/* Returns the length without what a browser's address or the API's adds to the server's own. */
static size_t base_length(const char *host)
{
    size_t length = strcspn(host, "?#");
    while (length > 0 && host[length - 1] == '/')
        length--;
    size_t api = strlen(API);
    return length > api && strncmp(host + length - api, API, api) == 0 ? length - api : length;
}

bool kd_history_server_set_url(struct kd_history_server *self, const char *url,
                               struct kd_error *error)
{
    if (!kd_is_http_url(url))
        return KD_FAIL(error, "the address must start with http:// or https://");
    const char *user = strstr(url, "://") + 3;
    const char *at_sign = memchr(user, '@', strcspn(user, "/?#"));
    const char *host = at_sign ? at_sign + 1 : user;
    if (strchr(host, '@'))
        return KD_FAIL(error, "in a password, write @ / ? # as %%40 %%2F %%3F %%23");
    if (strcspn(host, ":/?#") == 0)
        return KD_FAIL(error, "the address has no host");
    int length = (int)base_length(host);
    self->url = kd_format("%.*s%.*s", (int)(host - url), url, length, host);
    self->name = kd_format("%.*s%.*s", (int)(user - url), url, length, host);
    return true;
}

void kd_history_server_free(struct kd_history_server *self)
{
    free(self->url);
    free(self->name);
    *self = (struct kd_history_server){0};
}

/* ---- The list of applications ---- */

/* Appends a slash and the text, escaped so that it stays one segment of a URL's path. */
static void append_segment(kd_bytes *path, const char *text)
{
    kd_bytes_print(path, "/");
    for (const unsigned char *at = (const unsigned char *)text; *at; at++)
        kd_bytes_print(path, isalnum(*at) || strchr("-._~", *at) ? "%c" : "%%%02X", *at);
}

/* An attempt is "/APPLICATION" or, in cluster mode, "/APPLICATION/ATTEMPT". */
static void add_attempt(kd_words *attempts, const char *application_id, const char *attempt_id)
{
    kd_bytes path = {0};
    append_segment(&path, application_id);
    if (*attempt_id)
        append_segment(&path, attempt_id);
    KD_PUSH(*attempts, path.items);
}

struct listing {
    const struct kd_history_server *server;
    kd_words attempts;
    bool *is_found; /* by application id that the user gave */
};

static bool mark_if_wanted(struct listing *self, const char *id)
{
    bool is_wanted = self->server->application_count == 0;
    for (size_t i = 0; i < self->server->application_count; i++)
        if (strcmp(self->server->application_ids[i], id) == 0)
            is_wanted = self->is_found[i] = true;
    return is_wanted;
}

static void parse_application(struct listing *self, struct kd_json_cursor *application)
{
    struct kd_json_cursor id_value = {0};
    struct kd_json_cursor attempts = {0};
    kd_json_read_object(application, KD_JSON_FIELDS({"id", &id_value}, {"attempts", &attempts}));
    char *id = kd_copy_text(kd_json_text(id_value));
    if (!*id) {
        kd_json_fail(application, "an application has no id");
    } else if (mark_if_wanted(self, id)) {
        size_t first = self->attempts.count;
        for (kd_json_enter_array(&attempts); kd_json_next_item(&attempts);) {
            struct kd_json_cursor attempt_id = {0};
            kd_json_read_object(&attempts, KD_JSON_FIELDS({"attemptId", &attempt_id}));
            add_attempt(&self->attempts, id, kd_json_text(attempt_id));
        }
        if (self->attempts.count == first)
            add_attempt(&self->attempts, id, "");
    }
    free(id);
}

static bool parse_list(struct listing *self, const char *text, struct kd_error *error)
{
    struct kd_json_reader reader = {text};
    struct kd_json_cursor list = kd_json_root(&reader);
    bool is_list = kd_json_enter_array(&list);
    while (kd_json_next_item(&list))
        parse_application(self, &list);
    kd_json_reader_free(&reader);
    if (!is_list || !kd_json_ok(&list))
        return KD_FAIL(error, "the reply is not a list of Spark applications: is this a History "
                              "Server, or a login page?");
    return self->attempts.count > 0 || self->server->application_count > 0 ||
           KD_FAIL(error, "the server lists no applications");
}

static bool fetch_list(struct listing *self, struct kd_http *http, struct kd_error *error)
{
    char *text;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return KD_FAIL_ERRNO(error, "cannot hold the list of applications");
    char *url = kd_format("%s" API "/applications", self->server->url);
    bool ok = kd_http_get(http, url, out, (uint64_t)MAX_LIST_MIB << 20, error);
    fclose(out);
    ok = ok && parse_list(self, text, error);
    free(url);
    free(text);
    return ok;
}

/* ---- The logs ---- */

static bool download(struct kd_http *http, const char *url, const char *path,
                     struct kd_error *error)
{
    FILE *out = fopen(path, "w");
    if (!out)
        return KD_FAIL_ERRNO(error, "cannot save the reply in TMPDIR");
    bool ok = kd_http_get(http, url, out, (uint64_t)MAX_ZIP_GIB << 30, error);
    fclose(out);
    return ok && (kd_is_zip(path) || KD_FAIL(error, "the reply is not a zip of event logs"));
}

static void visit_attempt(const struct kd_history_server *self, struct kd_http *http,
                          const char *attempt, const struct kd_log_visitor *visitor)
{
    struct kd_error error;
    char *source = kd_format("%s/history%s", self->name, attempt);
    char *url = kd_format("%s" API "/applications%s/logs", self->url, attempt);
    char *scratch = kd_cleanup_make_folder(NULL, &error);
    char *zip = scratch ? kd_format("%s/logs.zip", scratch) : NULL;
    if (zip && download(http, url, zip, &error))
        kd_zip_visit(zip, source, visitor);
    else
        visitor->fail(visitor->context, source, &error);
    kd_cleanup_remove(scratch);
    free(zip);
    free(url);
    free(source);
}

static void visit_listed(const struct listing *listing, struct kd_http *http,
                         const struct kd_log_visitor *visitor)
{
    const struct kd_history_server *server = listing->server;
    struct kd_error error;
    for (size_t i = 0; i < server->application_count; i++) {
        if (listing->is_found[i])
            continue;
        kd_error_set(&error, "%s has no application %s", server->name, server->application_ids[i]);
        visitor->fail(visitor->context, server->application_ids[i], &error);
    }
    for (size_t i = 0; i < listing->attempts.count; i++) {
        if (kd_http_unanswered_requests(http) >= MAX_UNANSWERED_REQUESTS) {
            kd_error_set(&error, "%s has stopped answering: gave up on %s", server->name,
                         kd_label_plural(listing->attempts.count - i, "more log").text);
            visitor->fail(visitor->context, server->name, &error);
            return;
        }
        visit_attempt(server, http, listing->attempts.items[i], visitor);
    }
}

/* A line break in the token would add a header to the request. */
static bool check_token(const char *token, struct kd_error *error)
{
    for (; token && *token; token++)
        if (iscntrl((unsigned char)*token))
            return KD_FAIL(error, "KINDLING_HISTORY_TOKEN has a line break or a control character");
    return true;
}

bool kd_history_server_visit(const struct kd_history_server *self,
                             const struct kd_log_visitor *visitor, struct kd_error *error)
{
    const char *token = self->token && *self->token ? self->token : NULL;
    if (!check_token(token, error))
        return false;
    struct listing listing = {self,
                              .is_found = kd_alloc_zeroed(self->application_count, sizeof(bool))};
    struct kd_http *http = kd_http_new(token, self->timeout_seconds, error);
    bool ok = http && fetch_list(&listing, http, error);
    if (ok)
        visit_listed(&listing, http, visitor);
    kd_http_destroy(http);
    kd_words_free(&listing.attempts);
    free(listing.is_found);
    return ok || KD_FAIL_WITHIN(error, "%s", self->name);
}
