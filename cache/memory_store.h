/* An executor's block store, with the rules of Spark's MemoryStore. This is where a job's blocks
 * are evicted.
 *
 * - A pinned block is never evicted.
 * - A block is never evicted for another of its own dataset, unless the policy sees the DAG and the
 *   block has no reads left.
 * - Eviction is all or nothing, except for a block that is unrolled.
 *
 * Each change is sent as an event to the listener, which must not call back into the store. */
#ifndef KD_CACHE_MEMORY_STORE_H
#define KD_CACHE_MEMORY_STORE_H

#include "cache/dataset_usage.h"
#include "cache/store.h"

struct kd_memory_store {
    struct kd_store store;
    struct kd_listener listener;
    struct kd_map slot_of_block; /* by kd_block_key */
    struct kd_dataset_usage usage;
    KD_VECTOR(void *) payloads; /* by slot */
};

/* A block to be stored. */
struct kd_offer {
    struct kd_block block;
    void *payload;    /* the block's data, which the store returns in events but never reads */
    bool is_unrolled; /* it evicts while it is built, and may still be refused; see unroll.h */
};

struct kd_memory_store kd_memory_store_new(uint64_t capacity_bytes, struct kd_policy_config policy,
                                           struct kd_listener listener);
/* Drops the remaining blocks, so that the listener can free their payloads. */
void kd_memory_store_free(struct kd_memory_store *self);

/* Looks a block up without counting a use. Returns NULL if it is not resident. */
const struct kd_block *kd_memory_store_peek(const struct kd_memory_store *self,
                                            struct kd_block_id id);
/* Counts a hit and pins the block. Returns NULL if it is not resident. */
const struct kd_block *kd_memory_store_read(struct kd_memory_store *self, struct kd_block_id id);
/* Stores and pins a new block, evicting as needed. Returns NULL if the block is refused. */
const struct kd_block *kd_memory_store_offer(struct kd_memory_store *self, struct kd_offer *offer);
/* Changes the capacity, as Spark's execution memory does. It evicts the least recently used blocks
 * of any dataset, but the pinned blocks keep their room. */
void kd_memory_store_resize(struct kd_memory_store *self, uint64_t capacity_bytes);

/* These functions take the slot of a resident block. */
const struct kd_block *kd_memory_store_unpin(struct kd_memory_store *self, uint32_t slot);
void kd_memory_store_set_outlook(struct kd_memory_store *self, uint32_t slot,
                                 const struct kd_outlook *outlook);
void kd_memory_store_drop(struct kd_memory_store *self, uint32_t slot);

#endif
