#include "spark/eventlog/plan_text.h"

#include <ctype.h>
#include <xxhash.h>

#include "spark/eventlog/parse.h"

static size_t length_of(struct kd_plan_text text)
{
    return (size_t)(text.end - text.start);
}

static bool starts_with(struct kd_plan_text text, const char *word)
{
    return length_of(text) >= strlen(word) && memcmp(text.start, word, strlen(word)) == 0;
}

const char *kd_plan_text_find(struct kd_plan_text text, const char *word)
{
    for (; (text.start = memchr(text.start, *word, length_of(text))); text.start++)
        if (starts_with(text, word))
            return text.start;
    return NULL;
}

/* Returns the first `stop` or unmatched closing bracket outside all brackets, or the text's end. */
static const char *skip_nested(struct kd_plan_text text, char stop)
{
    const char *at = text.start;
    for (size_t depth = 0; at < text.end; at++) {
        bool closes = *at == ')' || *at == ']';
        if (depth == 0 && (closes || *at == stop))
            break;
        depth = depth + (*at == '(' || *at == '[') - closes;
    }
    return at;
}

struct kd_plan_text kd_plan_text_list(struct kd_plan_text text)
{
    const char *open = kd_plan_text_find(text, "[");
    text.start = open ? open + 1 : text.end;
    return (struct kd_plan_text){text.start, skip_nested(text, ']')};
}

bool kd_plan_text_next_item(struct kd_plan_text *list, struct kd_plan_text *item)
{
    while (list->start < list->end && *list->start == ' ')
        list->start++;
    if (list->start == list->end)
        return false;
    *item = (struct kd_plan_text){list->start, skip_nested(*list, ',')};
    list->start = item->end + (item->end < list->end);
    return true;
}

struct kd_plan_text kd_plan_text_alias(struct kd_plan_text item)
{
    for (const char *as; (as = kd_plan_text_find(item, " AS "));)
        item.start = as + 4;
    item.start += starts_with(item, "AS ") ? 3 : 0; /* An empty string is printed as nothing. */
    return item;
}

/* ---- Attribute ids ---- */

/* Takes the text up to the next id, such as "#12L", and the id too. `id` is KD_NONE at the end. */
static struct kd_plan_text take_until_id(struct kd_plan_text *text, uint32_t *id)
{
    const char *mark = kd_plan_text_find(*text, "#");
    struct kd_plan_text before = {text->start, mark ? mark : text->end};
    *id = mark ? 0 : KD_NONE;
    for (text->start = mark ? mark + 1 : text->end;
         text->start < text->end && isdigit((unsigned char)*text->start); text->start++)
        *id = (*id * 10 + (uint32_t)(*text->start - '0')) & INT32_MAX;
    text->start += starts_with(*text, "L");
    return before;
}

uint64_t kd_plan_text_hash(struct kd_plan_text text, const struct kd_aliases *aliases)
{
    uint64_t hash = 0;
    while (text.start < text.end) {
        uint32_t id;
        struct kd_plan_text words = take_until_id(&text, &id);
        uint32_t alias = aliases ? kd_map_get(&aliases->index_of_id, id) : KD_NONE;
        hash += alias == KD_NONE ? 0 : aliases->signatures.items[alias];
        hash = XXH3_64bits_withSeed(words.start, length_of(words), hash);
    }
    return hash;
}

void kd_aliases_define(struct kd_aliases *self, struct kd_plan_text alias, uint64_t signature)
{
    uint32_t id;
    take_until_id(&alias, &id);
    if (id != KD_NONE && kd_map_add(&self->index_of_id, id) == self->signatures.count)
        KD_PUSH(self->signatures, signature);
}

uint64_t kd_plan_text_hash_condition(struct kd_plan_text text, const struct kd_aliases *aliases)
{
    uint64_t hash = 0;
    while (text.start < text.end) {
        const char *next = kd_plan_text_find(text, " AND ");
        struct kd_plan_text term = {text.start, next ? next : text.end};
        text.start = next ? next + 5 : text.end;
        while (starts_with(term, "("))
            term.start++;
        while (term.end > term.start && term.end[-1] == ')')
            term.end--;
        if (!starts_with(term, "isnotnull(") && !starts_with(term, "might_contain("))
            hash += kd_plan_text_hash(term, aliases);
    }
    return hash;
}

/* ---- Costs and labels ---- */

uint32_t kd_plan_text_count_heavy_calls(struct kd_plan_text text)
{
    static const char *const heavy[] = {"md5(",         "sha1(",      "sha2(",        "regexp_",
                                        "RLIKE",        "split(",     "_json",        "_csv(",
                                        "_xml(",        "xpath",      "UDF(",         "invoke(",
                                        "date_format(", "timestamp(", "levenshtein(", "translate("};
    uint32_t count = 0;
    for (size_t i = 0; i < KD_COUNT(heavy); i++)
        for (struct kd_plan_text rest = text; (rest.start = kd_plan_text_find(rest, heavy[i]));
             rest.start++)
            count++;
    return count;
}

static void print_without_ids(kd_bytes *label, struct kd_plan_text text)
{
    for (uint32_t id; text.start < text.end;) {
        struct kd_plan_text words = take_until_id(&text, &id);
        kd_bytes_append(label, words.start, length_of(words));
    }
}

char *kd_plan_text_label(struct kd_plan_text text)
{
    kd_bytes label = {0};
    if (starts_with(text, "Project [")) {
        kd_bytes_print(&label, "Project [");
        struct kd_plan_text list = kd_plan_text_list(text);
        for (struct kd_plan_text item; kd_plan_text_next_item(&list, &item);) {
            print_without_ids(&label, kd_plan_text_alias(item));
            kd_bytes_print(&label, "%s", list.start < list.end ? ", " : "");
        }
        KD_PUSH(label, ']');
    } else {
        print_without_ids(&label, text);
    }
    KD_PUSH(label, '\0');
    char *safe = kd_log_label(label.items);
    free(label.items);
    return safe;
}
