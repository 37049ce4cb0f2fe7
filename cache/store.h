/* A bounded block store with Spark's rules. It keeps no data, only sizes and payload pointers.
 *
 * A pinned block is never evicted, nor is a block for another of its own dataset (but see
 * kd_decision), and eviction is all or nothing.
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
const struct kd_block *kd_store_unpin(struct kd_store *self, uint32_t slot);
void kd_store_foresee(struct kd_store *self, uint32_t slot, const struct kd_outlook *outlook);
void kd_store_drop(struct kd_store *self, uint32_t slot);

#endif
