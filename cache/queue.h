/* Doubly linked lists of slots, from the oldest to the newest. Lists that never hold the same slot
 * can share their links. */
#ifndef KD_CACHE_QUEUE_H
#define KD_CACHE_QUEUE_H

#include "base/memory.h"

struct kd_link {
    uint32_t older;
    uint32_t newer;
};

typedef KD_VECTOR(struct kd_link) kd_links; /* by slot */

struct kd_queue {
    uint32_t oldest;
    uint32_t newest;
    /* The blocks from the oldest to this one are of one dataset, so a search that spares that
     * dataset can start after it. Or KD_NONE. */
    uint32_t oldest_run_end;
    uint64_t bytes;
};

#define KD_EMPTY_QUEUE ((struct kd_queue){KD_NONE, KD_NONE, KD_NONE, 0})

static inline void kd_queue_push(struct kd_queue *self, kd_links *links, uint32_t slot,
                                 uint64_t size_bytes)
{
    KD_EXTEND(*links, (size_t)slot + 1, 0);
    links->items[slot] = (struct kd_link){self->newest, KD_NONE};
    *(self->newest == KD_NONE ? &self->oldest : &links->items[self->newest].newer) = slot;
    self->newest = slot;
    self->bytes += size_bytes;
}

/* For a slot that has been in a queue with these links, and whose bytes are not counted. */
static inline void kd_queue_push_oldest(struct kd_queue *self, kd_links *links, uint32_t slot)
{
    links->items[slot] = (struct kd_link){KD_NONE, self->oldest};
    *(self->oldest == KD_NONE ? &self->newest : &links->items[self->oldest].older) = slot;
    self->oldest = slot;
    self->oldest_run_end = KD_NONE;
}

static inline void kd_queue_remove(struct kd_queue *self, kd_links *links, uint32_t slot,
                                   uint64_t size_bytes)
{
    struct kd_link link = links->items[slot];
    *(link.older == KD_NONE ? &self->oldest : &links->items[link.older].newer) = link.newer;
    *(link.newer == KD_NONE ? &self->newest : &links->items[link.newer].older) = link.older;
    if (self->oldest_run_end == slot)
        self->oldest_run_end = link.older;
    self->bytes -= size_bytes;
}

/* Makes one of its slots the newest. */
static inline void kd_queue_renew(struct kd_queue *self, kd_links *links, uint32_t slot)
{
    kd_queue_remove(self, links, slot, 0);
    kd_queue_push(self, links, slot, 0);
}

#endif
