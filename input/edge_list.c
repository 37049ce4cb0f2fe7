/* Threads take chunks in turn and parse them side by side. A line of two plain numbers takes a
 * fast path; any other is split into fields. */
#include "input/edge_list.h"

#include <ctype.h>
#include <inttypes.h>
#include <pthread.h>
#include <strings.h>

#include "base/parallel.h"
#include "base/text.h"
#include "base/units.h"

/* Two ids, a weight and a time. Longer lines of uneven length are lists of neighbours. */
enum {
    MAX_EDGE_FIELDS = 4,
    SHOWN_BYTES = 40
};

struct field {
    const char *text;
    size_t length;
};

struct line {
    struct field first[2];
    size_t field_count;
};

/* What came of one chunk. Its line numbers are known only once those before it are counted. */
struct outcome {
    struct kd_edge_batch batch;
    uint64_t line_count; /* up to the bad line, if there is one */
    char *complaint;
};

struct reader {
    const char *name;
    pthread_mutex_t lock;
    struct kd_text *text;
    KD_VECTOR(struct outcome) outcomes;
    size_t field_count; /* of the first line that is no comment; 0 until it is seen */
    bool is_stopping;
    bool cannot_read;
    struct kd_error *error;
};

typedef KD_VECTOR(uint64_t) id_list;

/* ---- The fast path ---- */

static uint64_t load_little_endian(const char *text)
{
    const unsigned char *b = (const unsigned char *)text;
    return (uint64_t)b[0] | (uint64_t)b[1] << 8 | (uint64_t)b[2] << 16 | (uint64_t)b[3] << 24 |
           (uint64_t)b[4] << 32 | (uint64_t)b[5] << 40 | (uint64_t)b[6] << 48 |
           (uint64_t)b[7] << 56;
}

/* Reads up to 8 digits at once, and returns how many there were. */
static inline size_t read_word(const char *text, uint64_t *value)
{
    uint64_t digits = load_little_endian(text) ^ 0x3030303030303030U;
    uint64_t others = (digits | (digits + 0x7676767676767676U)) & 0x8080808080808080U;
    size_t count = others ? (size_t)__builtin_ctzll(others) / 8 : 8;
    digits <<= (64 - 8 * count) & 63;
    digits = (digits * 10 + (digits >> 8)) & 0x00ff00ff00ff00ffU;
    digits = (digits * 100 + (digits >> 16)) & 0x0000ffff0000ffffU;
    *value = (digits * 10000 + (digits >> 32)) & 0xffffffffU;
    return count;
}

/* Returns the length of a number, or 0. It stops at 19 digits, which cannot overflow. */
static inline size_t read_id(const char *text, uint64_t *id)
{
    size_t length = read_word(text, id);
    for (; length >= 8 && length < 19 && (unsigned)(text[length] - '0') <= 9; length++)
        *id = *id * 10 + (unsigned)(text[length] - '0');
    return length;
}

/* Returns the next line, or NULL if this one is not plain. */
static inline const char *read_plain_line(const char *at, uint64_t *pair)
{
    size_t length = read_id(at, &pair[0]);
    if (length == 0 || (at[length] != '\t' && at[length] != ' ' && at[length] != ','))
        return NULL;
    at += length + 1;
    length = read_id(at, &pair[1]);
    at += length;
    at += *at == '\r';
    return length > 0 && *at == '\n' ? at + 1 : NULL;
}

/* ---- Any other line ---- */

static const char *skip_blanks(const char *at)
{
    return at + strspn(at, " \t\r");
}

static struct line split(const char *at, const char *end)
{
    struct line line = {0};
    at = skip_blanks(at);
    if (*at == '#' || *at == '%')
        return line;
    for (size_t index = 0; at < end; index++) {
        struct field field = {at, 0};
        while (at < end && (*at == '\0' || !strchr(" \t\r,;", *at)))
            at++;
        field.length = (size_t)(at - field.text);
        if (field.length >= 2 && field.text[0] == '"' && at[-1] == '"')
            field = (struct field){field.text + 1, field.length - 2};
        if (index < KD_COUNT(line.first))
            line.first[index] = field;
        if (field.length > 0)
            line.field_count = index + 1;
        at = skip_blanks(at);
        if (*at == ',' || *at == ';')
            at = skip_blanks(at + 1);
    }
    return line;
}

static char *complain_of_id(struct field field)
{
    char shown[SHOWN_BYTES + 1] = "";
    for (size_t i = 0; i < KD_MIN(field.length, (size_t)SHOWN_BYTES); i++)
        shown[i] = isprint((unsigned char)field.text[i]) ? field.text[i] : '?';
    return kd_format("'%s' is not a vertex id, which is a whole number from 0 to 2^64 - 1", shown);
}

/* Returns a complaint, or NULL. */
static char *read_fields(const struct line *line, size_t usual_count, id_list *ids)
{
    if (line->field_count == 0)
        return NULL;
    if (line->field_count == 1)
        return kd_copy_text("an edge needs two vertex ids, and this line has one field");
    if (line->field_count != usual_count &&
        KD_MAX(line->field_count, usual_count) > MAX_EDGE_FIELDS)
        return kd_format("%zu fields, where the first line has %zu: this is not an edge list",
                         line->field_count, usual_count);
    for (size_t i = 0; i < 2; i++)
        if (!kd_parse_integer(line->first[i].text, line->first[i].length,
                              &ids->items[ids->count++]))
            return complain_of_id(line->first[i]);
    return NULL;
}

static const char *line_end(const kd_bytes *chunk, const char *at)
{
    return memchr(at, '\n', (size_t)(chunk->items + chunk->count - at));
}

static struct outcome parse(const kd_bytes *chunk, size_t usual_count, id_list *ids)
{
    struct outcome outcome = {0};
    ids->count = 0;
    KD_RESERVE(*ids, chunk->count / 2 + 2); /* an id and what follows it take two bytes at least */
    const char *end = chunk->items + chunk->count;
    for (const char *at = chunk->items; at < end && !outcome.complaint; outcome.line_count++) {
        const char *next = read_plain_line(at, &ids->items[ids->count]);
        if (next) {
            ids->count += 2;
        } else {
            next = line_end(chunk, at) + 1;
            struct line line = split(at, next - 1);
            outcome.complaint = read_fields(&line, usual_count, ids);
        }
        at = next;
    }
    outcome.batch = kd_edge_batch_of(ids->items, ids->count / 2);
    return outcome;
}

/* ---- The file ---- */

static bool is_header(const struct line *line)
{
    return line->field_count >= 2 && isalpha((unsigned char)*line->first[0].text) &&
           isalpha((unsigned char)*line->first[1].text);
}

/* Finds the first line that is no comment, and blanks it if it is a header. */
static bool look_at_start(struct reader *self, kd_bytes *chunk)
{
    if (strncasecmp(chunk->items, "%%MatrixMarket", strlen("%%MatrixMarket")) == 0)
        return KD_FAIL(self->error, "%s is a Matrix Market file, not an edge list", self->name);
    for (char *at = chunk->items; !self->field_count && at < chunk->items + chunk->count;) {
        size_t length = (size_t)(line_end(chunk, at) - at);
        struct line line = split(at, at + length);
        self->field_count = line.field_count;
        if (is_header(&line))
            memset(at, ' ', length);
        at += length + 1;
    }
    return true;
}

static void parse_chunks(void *context, size_t thread)
{
    (void)thread;
    struct reader *self = context;
    kd_bytes chunk = {0};
    id_list ids = {0};
    pthread_mutex_lock(&self->lock);
    while (!self->is_stopping) {
        self->cannot_read = !kd_text_read(self->text, &chunk, self->error) ||
                            (!self->field_count && !look_at_start(self, &chunk));
        self->is_stopping = self->cannot_read || chunk.count == 0;
        if (self->is_stopping)
            break;
        size_t index = self->outcomes.count;
        size_t usual_count = self->field_count;
        KD_PUSH(self->outcomes, (struct outcome){0});
        pthread_mutex_unlock(&self->lock);
        struct outcome outcome = parse(&chunk, usual_count, &ids);
        pthread_mutex_lock(&self->lock);
        self->outcomes.items[index] = outcome;
        self->is_stopping |= outcome.complaint != NULL;
    }
    pthread_mutex_unlock(&self->lock);
    free(chunk.items);
    free(ids.items);
}

bool kd_edge_list_read(const char *path, const char *name, kd_edge_batches *edges,
                       struct kd_error *error)
{
    struct reader self = {.name = name,
                          .lock = PTHREAD_MUTEX_INITIALIZER,
                          .text = kd_text_open(path, error),
                          .error = error};
    if (!self.text)
        return false;
    kd_parallel_for(kd_parallel_width(), parse_chunks, &self);
    kd_text_close(self.text);

    bool ok = !self.cannot_read;
    uint64_t line = 0;
    for (size_t i = 0; i < self.outcomes.count; i++) {
        struct outcome *outcome = &self.outcomes.items[i];
        line += outcome->line_count;
        if (ok && outcome->complaint)
            ok = KD_FAIL(error, "%s, line %" PRIu64 ": %s", name, line, outcome->complaint);
        free(outcome->complaint);
        KD_PUSH(*edges, outcome->batch);
    }
    free(self.outcomes.items);
    return ok;
}
