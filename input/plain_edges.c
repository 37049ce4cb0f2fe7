#include "input/plain_edges.h"

enum {
    RUN_EDGES = 512 /* parsed on the stack, then added at once */
};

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
    return text[0] == '0' && length > 1 ? 0 : length;
}

/* Returns the next line, or NULL if this one is not plain. */
static inline const char *read_line(const char *at, const char *separators, uint64_t *pair)
{
    size_t length = read_id(at, &pair[0]);
    if (length == 0 || (at[length] != separators[0] && at[length] != separators[1]))
        return NULL;
    at += length + 1;
    length = read_id(at, &pair[1]);
    at += length;
    at += *at == '\r';
    return length > 0 && *at == '\n' ? at + 1 : NULL;
}

void kd_read_plain_edges(struct kd_cursor *cursor, uint64_t min, uint64_t max,
                         struct kd_edge_batch *edges)
{
    char separator = cursor->table->separator;
    const char separators[] = {separator, (char)(separator == KD_BLANKS ? '\t' : separator)};
    uint64_t ids[2 * RUN_EDGES];
    for (size_t count = RUN_EDGES; count == RUN_EDGES;) {
        const char *at = cursor->at;
        /* The padding after the chunk is not plain, so it ends the last run. */
        for (count = 0; count < RUN_EDGES; count++) {
            uint64_t *pair = &ids[2 * count];
            const char *next = read_line(at, separators, pair);
            if (!next || pair[0] - min > max - min || pair[1] - min > max - min)
                break;
            at = next;
        }
        kd_edge_batch_add_numbers(edges, ids, count);
        cursor->at = at;
        cursor->line_count += count;
    }
}
