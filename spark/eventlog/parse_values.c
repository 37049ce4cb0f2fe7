#include "spark/eventlog/parse.h"

#include <ctype.h>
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

/* Removes "user:password@" from a URL, and "user/password@" from Oracle's form of one. */
static void remove_user_info(char *label, const char *opening, char separator)
{
    for (char *user = label; (user = strstr(user, opening));) {
        user += strlen(opening);
        size_t length = strcspn(user, " ,]");
        while (length > 0 && user[length - 1] != '@')
            length--;
        if (memchr(user, separator, length))
            remove_text(user, length);
    }
}

/* Returns the end of the word at `at` if it names a secret, or else NULL. */
static char *skip_secret_name(char *at)
{
    static const char *const names[] = {"pass",       "pwd",        "secret",      "token",
                                        "sig",        "credential", "accesskey",   "access_key",
                                        "access.key", "accountkey", "account.key", "apikey",
                                        "api_key",    "aes_"};
    for (size_t i = 0; i < KD_COUNT(names); i++) {
        if ((*at | ' ') != *names[i] || strncasecmp(at, names[i], strlen(names[i])) != 0)
            continue;
        while (isalnum((unsigned char)*at) || *at == '_' || *at == '.')
            at++;
        return at;
    }
    return NULL;
}

static void empty_quotes(char *text)
{
    for (char *at = text; (at = strpbrk(at, "'\""));) {
        remove_text(at + 1, strcspn(at + 1, *at == '"' ? "\"" : "'"));
        at += at[1] ? 2 : 1;
    }
}

/* Removes the value that follows the name of a secret, as in `password=x`, `token = x` and
 * `pwd -> x`. Beside such a name, any text in quotes could be the secret. */
static void remove_secret_values(char *label)
{
    bool names_secret = false;
    for (char *at = label; *at; at++) {
        char *end = skip_secret_name(at);
        if (!end)
            continue;
        names_secret = true;
        size_t gap = strspn(end, " =->");
        if ((memchr(end, '=', gap) || memchr(end, '>', gap)) && !strchr("'\"", end[gap]))
            remove_text(end + gap, strcspn(end + gap, "&;, )]"));
    }
    if (names_secret)
        empty_quotes(label);
}

char *kd_log_label(const char *text)
{
    char *start = strndup(text, (size_t)4 * MAX_LABEL_BYTES);
    char *label = kd_printable(start);
    free(start);
    remove_user_info(label, "://", ':');
    remove_user_info(label, ":thin:", '/');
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
