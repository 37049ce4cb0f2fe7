/* NIST's Matrix Market coordinate format: a banner, a size line, then an entry to a line. The
 * entry in row i and column j is an edge from i to j. */
#include <inttypes.h>

#include "input/formats.h"

/* The size line alone must not be able to ask for much memory. */
enum {
    MAX_LONE_VERTICES = 1 << 24
};

struct banner {
    bool is_dense;
    bool is_pattern;
    bool is_complex;
    bool is_symmetric;
    bool is_skew;
};

/* Network Repository's files have one percent sign in place of two. */
bool kd_is_matrix_market(const struct kd_table *table)
{
    struct kd_field line = kd_table_line(table, 0);
    size_t mark = kd_field_span(line, "%");
    struct kd_field word = kd_field_after(line, mark);
    word.length = KD_MIN(word.length, strlen("matrixmarket"));
    return mark > 0 && kd_field_is_among(word, "matrixmarket");
}

static struct banner read_banner(const struct kd_table *table)
{
    struct kd_row row = {0};
    if (kd_is_matrix_market(table))
        kd_row_split(&row, kd_table_line(table, 0), KD_BLANKS);
    struct banner banner = {
        .is_dense = kd_field_is_among(kd_row_field(&row, 2), "array"),
        .is_pattern = kd_field_is_among(kd_row_field(&row, 3), "pattern"),
        .is_complex = kd_field_is_among(kd_row_field(&row, 3), "complex"),
        .is_symmetric = kd_field_is_among(kd_row_field(&row, 4), "symmetric hermitian"),
        .is_skew = kd_field_is_among(kd_row_field(&row, 4), "skew-symmetric"),
    };
    kd_row_free(&row);
    return banner;
}

static bool check_banner(const struct kd_graph_file *graph, const struct kd_table *table,
                         struct banner banner, struct kd_error *error)
{
    if (banner.is_dense)
        kd_error_set(error, "this is a dense array, and a graph needs the coordinate format");
    else if (graph->wants_weights && (banner.is_complex || banner.is_skew))
        kd_error_set(error, "the values of a %s matrix cannot be weights",
                     banner.is_skew ? "skew-symmetric" : "complex");
    else
        return true;
    kd_table_blame(table, 1, error);
    return false;
}

static bool read_size(struct kd_table *table, uint64_t *vertex_count, uint64_t *entry_count,
                      struct kd_error *error)
{
    if (table->sample_count == 0)
        return KD_FAIL(error, "%s has no size line, which Matrix Market needs", table->name);
    const struct kd_row *row = table->sample;
    uint64_t size[3];
    for (size_t i = 0; i < KD_COUNT(size); i++)
        if (row->fields.count != KD_COUNT(size) ||
            !kd_parse_integer(row->fields.items[i].text, row->fields.items[i].length, &size[i]))
            return KD_FAIL_AT(table, row, error,
                              "'%s' is not Matrix Market's size line: rows, columns and entries",
                              kd_field_label(kd_field_trim(row->line)).text);
    if (size[0] != size[1] || size[0] == 0)
        return KD_FAIL_AT(table, row, error,
                          "a graph's matrix is square and not empty, and this is %" PRIu64
                          " by %" PRIu64,
                          size[0], size[1]);
    if (size[0] > MAX_LONE_VERTICES && (size[0] - MAX_LONE_VERTICES) / 2 > size[2])
        return KD_FAIL_AT(table, row, error,
                          "over %s of these vertices have no edge, which is the limit",
                          kd_label_count(MAX_LONE_VERTICES).text);
    *vertex_count = size[0];
    *entry_count = size[2];
    kd_table_skip_past(table, row);
    return true;
}

bool kd_read_matrix_market(struct kd_graph_file *graph, struct kd_table *table,
                           struct kd_error *error)
{
    struct banner banner = read_banner(table);
    struct kd_edge_rules rules = {
        .ids = KD_IDS_NUMBERS, .may_be_ragged = true, .is_unweighted = banner.is_pattern};
    const struct kd_row *size_line = table->sample;
    uint64_t entry_count;
    table->options.header = KD_NO;
    if (!check_banner(graph, table, banner, error) ||
        !read_size(table, &rules.max_id, &entry_count, error) ||
        !kd_read_edge_list(graph, table, &rules, error))
        return false;
    uint64_t found = kd_edge_batches_count(&graph->edges);
    if (found != entry_count)
        return KD_FAIL_AT(table, size_line, error,
                          "the size line counts %s entries, but the file has %s",
                          kd_label_count(entry_count).text, kd_label_count(found).text);
    graph->declared_count = rules.max_id;
    graph->is_undirected = banner.is_symmetric || banner.is_skew;
    return true;
}
