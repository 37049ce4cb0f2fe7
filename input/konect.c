/* KONECT's format: "% sym unweighted" or the like, perhaps "% EDGES LEFT RIGHT", then edges. */
#include "input/formats.h"

/* The words of a line that starts with a percent sign. The caller frees them. */
static struct kd_row declaration(const struct kd_table *table, size_t nth)
{
    struct kd_field line = kd_table_line(table, nth);
    struct kd_row row = {0};
    if (kd_field_span(line, "%") == 1)
        kd_row_split(&row, kd_field_after(line, 1), KD_BLANKS);
    return row;
}

static bool declares(const struct kd_table *table, size_t place, const char *words)
{
    struct kd_row row = declaration(table, 0);
    bool found = kd_field_is_among(kd_row_field(&row, place), words);
    kd_row_free(&row);
    return found;
}

bool kd_is_konect(const struct kd_table *table)
{
    return declares(table, 0, "sym asym bip");
}

/* The line is optional and only informs, so a difference is no reason to refuse the file. */
static void remark_on_count(struct kd_graph_file *graph, const struct kd_table *table)
{
    struct kd_row row = declaration(table, 1);
    struct kd_field field = kd_row_field(&row, 0);
    uint64_t count;
    if (kd_parse_integer(field.text, field.length, &count) &&
        count != kd_edge_batches_count(&graph->edges))
        kd_bytes_print(&graph->remarks, "; line 2 declares %s",
                       kd_label_plural(count, "edge").text);
    kd_row_free(&row);
}

bool kd_read_konect(struct kd_graph_file *graph, struct kd_table *table, struct kd_error *error)
{
    bool is_bipartite = declares(table, 0, "bip");
    struct kd_edge_rules rules = {
        .ids = is_bipartite ? KD_IDS_NUMBERS : graph->ids,
        .may_be_ragged = true,
        .is_unweighted = declares(table, 1, "unweighted"),
        .is_bipartite = is_bipartite,
    };
    if (!kd_read_edge_list(graph, table, &rules, error))
        return false;
    graph->is_undirected = declares(table, 0, "sym bip");
    if (is_bipartite)
        kd_bytes_print(&graph->remarks, "; bipartite, with r before the second column's ids");
    remark_on_count(graph, table);
    return true;
}
