#include "workloads/links.h"

#include <string.h>

enum {
    SOURCES,
    TARGETS,
    OUT_DEGREES
};

static void split_edges(struct kd_task *task)
{
    const struct kd_graph graph = *(const struct kd_graph *)task->broadcast;
    const struct kd_edge *edges = task->parents[0].arrays[0].items;
    size_t count = task->parents[0].arrays[0].size_bytes / sizeof *edges;

    size_t *next = kd_task_scratch(task, graph.partitions + 1, sizeof *next);
    memset(next, 0, (graph.partitions + 1) * sizeof *next);
    for (size_t i = 0; i < count; i++) {
        next[(edges[i].source >> graph.local_bits) + 1]++;
        if (graph.undirected)
            next[(edges[i].target >> graph.local_bits) + 1]++;
    }
    for (uint32_t p = 0; p < graph.partitions; p++)
        next[p + 1] += next[p];

    struct kd_edge *dealt = kd_task_scratch(task, next[graph.partitions], sizeof *dealt);
    for (size_t i = 0; i < count; i++) {
        struct kd_edge edge = edges[i];
        dealt[next[edge.source >> graph.local_bits]++] = edge;
        if (graph.undirected)
            dealt[next[edge.target >> graph.local_bits]++] =
                (struct kd_edge){edge.target, edge.source};
    }
    for (uint32_t p = 0; p < graph.partitions; p++) {
        size_t first = p ? next[p - 1] : 0;
        kd_task_emit(task, p,
                     &(struct kd_partition){{{dealt + first, (next[p] - first) * sizeof *dealt}}});
    }
}

static unsigned bits_for(uint32_t count)
{
    unsigned bits = 0;
    while (1U << bits < count)
        bits++;
    return bits;
}

/* Returns the partition's edges as `target << local_bits | source's index`, sorted. */
static uint64_t *sorted_keys(struct kd_task *task, size_t *count)
{
    const struct kd_graph graph = *(const struct kd_graph *)task->broadcast;
    size_t total = 0;
    for (uint32_t p = 0; p < task->partitions; p++)
        total += task->pieces[p].arrays[0].size_bytes / sizeof(struct kd_edge);
    uint64_t *keys = kd_task_scratch(task, total, sizeof *keys);
    uint64_t *key = keys;
    uint32_t index_mask = (1U << graph.local_bits) - 1;
    for (uint32_t p = 0; p < task->partitions; p++) {
        const struct kd_edge *edges = task->pieces[p].arrays[0].items;
        size_t edge_count = task->pieces[p].arrays[0].size_bytes / sizeof *edges;
        for (size_t i = 0; i < edge_count; i++)
            *key++ = (uint64_t)edges[i].target << graph.local_bits | (edges[i].source & index_mask);
    }
    *count = total;
    return kd_sort(keys, kd_task_scratch(task, total, sizeof *keys), total,
                   2 * graph.local_bits + bits_for(graph.partitions));
}

static void group_edges(struct kd_task *task)
{
    const struct kd_graph graph = *(const struct kd_graph *)task->broadcast;
    size_t count;
    uint64_t *keys = sorted_keys(task, &count);
    size_t edge_count = count > 0;
    size_t target_count = count > 0;
    for (size_t i = 1; i < count; i++) {
        uint64_t change = keys[i] ^ keys[i - 1];
        keys[edge_count] = keys[i];
        edge_count += change != 0;
        target_count += change >> graph.local_bits != 0;
    }

    size_t vertex_count = kd_graph_vertices_in(&graph, task->partition);
    uint32_t *sources = kd_task_output(task, SOURCES, edge_count, sizeof *sources);
    uint32_t *targets = kd_task_output(task, TARGETS, target_count, sizeof *targets);
    uint32_t *out_degrees = kd_task_output(task, OUT_DEGREES, vertex_count, sizeof *out_degrees);
    memset(out_degrees, 0, vertex_count * sizeof *out_degrees);
    uint32_t index_mask = (1U << graph.local_bits) - 1;
    for (size_t i = 0; i < edge_count; i++) {
        uint32_t source = (uint32_t)keys[i] & index_mask;
        uint32_t is_last = i + 1 == edge_count || (keys[i] ^ keys[i + 1]) >> graph.local_bits != 0;
        sources[i] = source | is_last * KD_LAST_SOURCE;
        out_degrees[source]++;
        *targets = (uint32_t)(keys[i] >> graph.local_bits);
        targets += is_last;
    }
}

const struct kd_operator kd_links_operator = {"links", group_edges, split_edges};

struct kd_dataset *kd_links_dataset(struct kd_app *app)
{
    struct kd_dataset *links = kd_wide(kd_input(app, "edges"), &kd_links_operator, "links");
    kd_broadcast(links, kd_app_graph(app), sizeof(struct kd_graph));
    kd_persist(links);
    return links;
}

struct kd_links kd_links_of(const struct kd_partition *partition)
{
    const struct kd_array *arrays = partition->arrays;
    return (struct kd_links){
        arrays[SOURCES].items,     arrays[SOURCES].size_bytes / sizeof(uint32_t),
        arrays[TARGETS].items,     arrays[TARGETS].size_bytes / sizeof(uint32_t),
        arrays[OUT_DEGREES].items, arrays[OUT_DEGREES].size_bytes / sizeof(uint32_t),
    };
}

static size_t count_below(const uint32_t *sorted, size_t count, uint64_t bound)
{
    size_t low = 0;
    while (low < count) {
        size_t middle = low + (count - low) / 2;
        if (sorted[middle] < bound)
            low = middle + 1;
        else
            count = middle;
    }
    return low;
}

void kd_messages_split(struct kd_task *task)
{
    const struct kd_graph *graph = task->broadcast;
    struct kd_partition piece = task->parents[0];
    const uint32_t *targets = piece.arrays[KD_TARGETS].items;
    const char *values = piece.arrays[KD_VALUES].items;
    size_t count = piece.arrays[KD_TARGETS].size_bytes / sizeof *targets;
    size_t value_size = count ? piece.arrays[KD_VALUES].size_bytes / count : 0;
    size_t first = 0;
    for (uint32_t p = 0; p < task->partitions; p++) {
        size_t end = count_below(targets, count, (uint64_t)(p + 1) << graph->local_bits);
        piece.arrays[KD_TARGETS] =
            (struct kd_array){targets + first, (end - first) * sizeof *targets};
        piece.arrays[KD_VALUES] =
            (struct kd_array){values + first * value_size, (end - first) * value_size};
        kd_task_emit(task, p, &piece);
        first = end;
    }
}
