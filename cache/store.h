/* A bounded block store with Spark's rules. It keeps no data, only sizes and payload pointers.
 *
 * A pinned block is never evicted, nor is a block for another of its own dataset (but see
 * kd_decision), and eviction is all or nothing, except for a block that is unrolled.
 *
 * A returned block is valid until the next offer. A listener must not call back into the store. */
#ifndef KD_CACHE_STORE_H
#define KD_CACHE_STORE_H

#include "cache/policy.h"

struct kd_store;

/* `settings` has the policy's options, and is read only here. */
struct kd_store *kd_store_new(uint64_t capacity_bytes, const struct kd_policy *policy,
                              const struct kd_settings *settings, struct kd_listener listener);
/* Drops what is left, so that the listener can free the payloads. */
void kd_store_destroy(struct kd_store *self);

/* Looks without using. NULL if the block is not resident. */
const struct kd_block *kd_store_peek(const struct kd_store *self, struct kd_block_id id);
/* The resident blocks, least recently used first: pass NULL for the first. */
const struct kd_block *kd_store_next(const struct kd_store *self, const struct kd_block *block);
uint64_t kd_store_used_bytes(const struct kd_store *self);
size_t kd_store_block_count(const struct kd_store *self);

/* A hit, which pins the block. NULL if it is not resident. */
const struct kd_block *kd_store_read(struct kd_store *self, struct kd_block_id id);
/* Stores and pins a block that is not resident, evicting as needed. NULL if it is refused. */
const struct kd_block *kd_store_offer(struct kd_store *self, const struct kd_block *newcomer);

/* These take the slot of a resident block. */
const struct kd_block *kd_store_at(const struct kd_store *self, uint32_t slot);
const struct kd_block *kd_store_unpin(struct kd_store *self, uint32_t slot);
void kd_store_foresee(struct kd_store *self, uint32_t slot, const struct kd_outlook *outlook);
void kd_store_drop(struct kd_store *self, uint32_t slot);

/* ---- A flat store ----
 *
 * It serves a trace, where each block is a dataset of its own and none is ever pinned, so Spark's
 * rules never bind. For speed it has no events and no index: its owner remembers the slots, and
 * calls what follows in place of peek, read, offer and unpin. */

struct kd_owner {
    void (*on_evicted)(void *context, const struct kd_block *block);
    void *context;
};

struct kd_store *kd_store_new_flat(uint64_t capacity_bytes, const struct kd_policy *policy,
                                   const struct kd_settings *settings, struct kd_owner owner);
/* The block takes the request's prediction and outlook, but keeps its size and cost. */
void kd_store_hit(struct kd_store *self, uint32_t slot, const struct kd_block *request);
/* Offers the block, and may set its store's fields. Returns its slot, or KD_NONE if it is refused.
 */
uint32_t kd_store_miss(struct kd_store *self, struct kd_block *request);
/* In place of drop. The owner is not told. */
void kd_store_forget(struct kd_store *self, uint32_t slot);
/* Starts fetching what a request will touch. The slot is KD_NONE if the block is not resident. */
void kd_store_prefetch(const struct kd_store *self, struct kd_block_id id, uint32_t slot);

#endif
