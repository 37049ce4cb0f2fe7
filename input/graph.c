/* The graph reader: gets edges from a file or the generator, makes their ids dense, and deals them
 * into partitions. */
#include <inttypes.h>
#include <stdatomic.h>

#include "base/map.h"
#include "base/parallel.h"
#include "base/units.h"
#include "input/edge_list.h"
#include "input/input.h"
#include "input/rmat.h"

/* With the padding of partitions to a power of two, a vertex then still fits 32 bits. */
enum {
    MAX_VERTICES = 1 << 30
};

static const struct kd_option options[] = {
    {"undirected", KD_OPTION_FLAG, .help = "each line is an edge in both directions"},
    {"edges", KD_OPTION_INTEGER, "N", "2000000", "of the graph generated when there is no --input",
     2, KD_RMAT_MAX_EDGES},
    {0},
};

struct loader {
    struct kd_input *input;
    kd_edge_batches batches;
    /* From an id to its vertex: a table where ids are dense enough, and otherwise a map. */
    _Atomic uint32_t *table;
    struct kd_map map;
    atomic_flag has_failed;
    struct kd_error *error;
};

static bool get_edges(struct loader *self, struct kd_error *error)
{
    struct kd_input *input = self->input;
    if (input->path)
        return kd_edge_list_read(input->path, input->name, &self->batches, error);
    struct kd_rmat rmat = {.edge_count = kd_setting_integer(input->settings, "edges"),
                           .seed = kd_setting_integer(input->settings, "seed")};
    if (!kd_rmat_check(&rmat, error))
        return false;
    input->name = kd_format("generated R-MAT graph, seed %" PRIu64, rmat.seed);
    kd_rmat_generate(&rmat, &self->batches);
    return true;
}

/* ---- Finding the vertices ---- */

static void mark_batch(void *context, size_t index)
{
    struct loader *self = context;
    struct kd_edge_batch batch = self->batches.items[index];
    _Atomic uint32_t *table = self->table;
    /* Reading first lets the cores share the table's cache lines once they are marked. */
    for (size_t i = 0; i < 2 * batch.count; i++)
        if (!atomic_load_explicit(&table[batch.low[i]], memory_order_relaxed))
            atomic_store_explicit(&table[batch.low[i]], 1, memory_order_relaxed);
}

static size_t find_ids_by_table(struct loader *self, uint64_t max_id)
{
    self->table = kd_alloc_zeroed(max_id + 1, sizeof *self->table);
    kd_parallel_for(self->batches.count, mark_batch, self);
    uint64_t *ids = kd_alloc(KD_MIN(max_id + 1, 2 * self->input->record_count), sizeof *ids);
    size_t count = 0;
    for (uint64_t id = 0; id <= max_id; id++)
        if (atomic_load_explicit(&self->table[id], memory_order_relaxed))
            ids[count++] = id;
    self->input->vertex_ids = ids;
    return count;
}

static size_t find_ids_by_map(struct loader *self)
{
    KD_VECTOR(uint64_t) ids = {0};
    for (size_t b = 0; b < self->batches.count; b++)
        for (size_t i = 0; i < 2 * self->batches.items[b].count; i++) {
            uint64_t id = kd_edge_batch_id(&self->batches.items[b], i);
            if (kd_map_put(&self->map, id, 0))
                KD_PUSH(ids, id);
        }
    uint64_t *spare = kd_alloc(ids.count, sizeof *spare);
    self->input->vertex_ids = kd_sort(ids.items, spare, ids.count, 64);
    free(self->input->vertex_ids == spare ? ids.items : spare);
    return ids.count;
}

/* Dealing the vertices in turn spreads the heavy ones, which real graphs number close together. */
static void number_vertices(struct loader *self, uint32_t count)
{
    struct kd_graph *graph = &self->input->graph;
    *graph = (struct kd_graph){
        .vertex_count = count,
        .partitions = self->input->partitions,
        .undirected = kd_setting_given(self->input->settings, "undirected"),
    };
    while (1U << graph->local_bits < kd_graph_vertices_in(graph, 0))
        graph->local_bits++;
    for (uint32_t nth = 0; nth < count; nth++) {
        uint32_t vertex = (nth % graph->partitions) << graph->local_bits | nth / graph->partitions;
        uint64_t id = self->input->vertex_ids[nth];
        if (self->table)
            atomic_store_explicit(&self->table[id], vertex, memory_order_relaxed);
        else
            kd_map_put(&self->map, id, vertex);
    }
}

static bool find_vertices(struct loader *self, struct kd_error *error)
{
    struct kd_input *input = self->input;
    uint64_t max_id = 0;
    for (size_t i = 0; i < self->batches.count; i++) {
        input->record_count += self->batches.items[i].count;
        max_id = KD_MAX(max_id, self->batches.items[i].max_id);
    }
    if (input->record_count == 0)
        return KD_FAIL(error, "%s has no edges", input->name);
    bool table_is_small = max_id <= UINT32_MAX && max_id / 4 <= input->record_count;
    size_t count = table_is_small ? find_ids_by_table(self, max_id) : find_ids_by_map(self);
    if (count > MAX_VERTICES)
        return KD_FAIL(error, "%s has over %s vertices, which is the limit", input->name,
                       kd_label_count(MAX_VERTICES).text);
    number_vertices(self, (uint32_t)count);
    return true;
}

/* ---- Writing the partitions ---- */

static void translate(const struct loader *self, const struct kd_edge_batch *batch, size_t first,
                      size_t count, uint32_t *vertices)
{
    const uint32_t *low = batch->low + 2 * first;
    _Atomic uint32_t *table = self->table;
    for (size_t i = 0; table && i < 2 * count; i++)
        vertices[i] = atomic_load_explicit(&table[low[i]], memory_order_relaxed);
    for (size_t i = 0; !table && i < 2 * count; i++)
        vertices[i] = kd_map_get(&self->map, kd_edge_batch_id(batch, 2 * first + i));
}

static void write_partition(void *context, size_t partition)
{
    struct loader *self = context;
    const struct kd_input *input = self->input;
    size_t skip = input->record_count * partition / input->partitions;
    size_t count = input->record_count * (partition + 1) / input->partitions - skip;
    uint32_t *vertices = kd_alloc(count, sizeof(struct kd_edge));
    const struct kd_edge_batch *batch = self->batches.items;
    for (size_t done = 0; done < count; batch++) {
        size_t skipped = KD_MIN(skip, batch->count);
        size_t taken = KD_MIN(batch->count - skipped, count - done);
        translate(self, batch, skipped, taken, vertices + 2 * done);
        skip -= skipped;
        done += taken;
    }
    struct kd_partition data = {{{vertices, count * sizeof(struct kd_edge)}}};
    struct kd_error error;
    if (!kd_input_write(input, (uint32_t)partition, &data, &error) &&
        !atomic_flag_test_and_set(&self->has_failed))
        *self->error = error;
    free(vertices);
}

static bool load(struct kd_input *input, struct kd_error *error)
{
    struct loader self = {.input = input, .has_failed = ATOMIC_FLAG_INIT, .error = error};
    bool ok = get_edges(&self, error) && find_vertices(&self, error);
    if (ok) {
        kd_parallel_for(input->partitions, write_partition, &self);
        ok = !atomic_flag_test_and_set(&self.has_failed);
        input->description =
            kd_format("%s %s, %s", kd_label_count(input->graph.vertex_count).text,
                      input->graph.vertex_count == 1 ? "vertex" : "vertices",
                      kd_label_plural(input->record_count,
                                      input->graph.undirected ? "undirected edge" : "edge")
                          .text);
    }
    kd_edge_batches_free(&self.batches);
    kd_map_free(&self.map);
    free((void *)self.table);
    return ok;
}

const struct kd_reader kd_graph_reader = {"graphs", options, load};
