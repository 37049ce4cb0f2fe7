#include "spark/eventlog/parse.h"

#include <strings.h>

#include "base/utf8.h"

/* A name can be a whole SQL statement, which is too long to print. */
enum {
    MAX_LABEL_BYTES = 300
};

uint32_t kd_log_int(struct kd_json_cursor *value, uint32_t fallback)
{
    return (uint32_t)kd_json_integer(value, 0, INT32_MAX, fallback);
}

double kd_log_seconds(struct kd_json_cursor *milliseconds)
{
    return kd_json_nonnegative(milliseconds, 0) / 1e3;
}

static void remove_text(char *start, size_t length)
{
    memmove(start, start + length, strlen(start + length) + 1);
}

static void remove_url_passwords(char *label)
{
    for (char *host = label; (host = strstr(host, "://"));) {
        host += 3;
        size_t user = strcspn(host, "@ ");
        if (host[user] == '@' && memchr(host, ':', user))
            remove_text(host, user + 1);
    }
}

/* Returns the end of the word at `at` if it names a secret, or else NULL. */
static char *skip_secret_key(char *at)
{
    static const char *const keys[] = {"password", "pwd", "secret", "token", "key", "sig"};
    for (size_t i = 0; i < KD_COUNT(keys); i++)
        if ((*at | ' ') == *keys[i] && strncasecmp(at, keys[i], strlen(keys[i])) == 0)
            return at + strlen(keys[i]);
    return NULL;
}

/* Removes the value from `password=x` in a URL, and from `password 'x'` or `'password' = 'x'` in
 * SQL's options. A plan's `key=[a]` is no secret. */
static void remove_secret_values(char *label)
{
    for (char *at = label; *at; at++) {
        char *end = skip_secret_key(at);
        if (!end)
            continue;
        char *value = end + (*end == '\'' || *end == '"');
        value += strspn(value, " =");
        if (*value == '\'' || *value == '"')
            remove_text(value + 1, strcspn(value + 1, *value == '"' ? "\"" : "'"));
        else if (*end == '=' && *value != '[')
            remove_text(value, strcspn(value, "&;, )"));
    }
}

char *kd_log_label(const char *text)
{
    char *start = strndup(text, (size_t)4 * MAX_LABEL_BYTES);
    char *label = kd_printable(start);
    free(start);
    remove_url_passwords(label);
    remove_secret_values(label);
    if (strlen(label) <= MAX_LABEL_BYTES)
        return label;
    int length = MAX_LABEL_BYTES - 3;
    while ((label[length] & 0xc0) == 0x80) /* Do not cut a UTF-8 character in two. */
        length--;
    char *shorter = kd_format("%.*s...", length, label);
    free(label);
    return shorter;
}
