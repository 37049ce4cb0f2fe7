#include "input/edges.h"

struct kd_edge_batch kd_edge_batch_of(const uint64_t *ids, size_t edge_count)
{
    size_t id_count = 2 * edge_count;
    struct kd_edge_batch batch = {.count = edge_count, .low = kd_alloc(id_count, sizeof(uint32_t))};
    for (size_t i = 0; i < id_count; i++) {
        batch.low[i] = (uint32_t)ids[i];
        batch.max_id = KD_MAX(batch.max_id, ids[i]);
    }
    if (batch.max_id > UINT32_MAX) {
        batch.high = kd_alloc(id_count, sizeof *batch.high);
        for (size_t i = 0; i < id_count; i++)
            batch.high[i] = (uint32_t)(ids[i] >> 32);
    }
    return batch;
}

void kd_edge_batches_free(kd_edge_batches *self)
{
    for (size_t i = 0; i < self->count; i++) {
        free(self->items[i].low);
        free(self->items[i].high);
    }
    free(self->items);
    *self = (kd_edge_batches){0};
}
