/* Edges with the ids that their file gave them. */
#ifndef KD_INPUT_EDGES_H
#define KD_INPUT_EDGES_H

#include "base/memory.h"

/* Ids come in pairs: source, then target. Most fit 32 bits, so the high halves are kept apart. */
struct kd_edge_batch {
    size_t count; /* of edges */
    uint64_t max_id;
    uint32_t *low;
    uint32_t *high; /* NULL if all are zero */
};

typedef KD_VECTOR(struct kd_edge_batch) kd_edge_batches;

struct kd_edge_batch kd_edge_batch_of(const uint64_t *ids, size_t edge_count);
void kd_edge_batches_free(kd_edge_batches *self);

static inline uint64_t kd_edge_batch_id(const struct kd_edge_batch *self, size_t index)
{
    return self->high ? (uint64_t)self->high[index] << 32 | self->low[index] : self->low[index];
}

#endif
