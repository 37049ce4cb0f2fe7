#include "cache/memory_store.h"

#include "cache/store_steps.h"
#include "cache/unroll.h"

struct kd_memory_store kd_memory_store_new(uint64_t capacity_bytes, struct kd_policy_config policy,
                                           struct kd_listener listener)
{
    return (struct kd_memory_store){kd_store_new(capacity_bytes, policy), listener};
}

void kd_memory_store_free(struct kd_memory_store *self)
{
    while (self->store.by_last_use.oldest != KD_NONE)
        kd_memory_store_drop(self, self->store.by_last_use.oldest);
    kd_store_free(&self->store);
    kd_map_free(&self->slot_of_block);
    kd_dataset_usage_free(&self->usage);
    free(self->payloads.items);
}

static void emit(struct kd_memory_store *self, struct kd_event *event)
{
    event->used_bytes = kd_store_used_bytes(&self->store);
    self->listener.on_event(self->listener.context, event);
}

/* ---- Candidates for eviction: the blocks that are not pinned ---- */

static void add_candidate(struct kd_memory_store *self, const struct kd_block *block)
{
    struct kd_store *store = &self->store;
    if (store->pins.items[block->slot] > 0)
        return;
    kd_dataset_usage_set_pinned(&self->usage, block, false);
    bool is_evictable_by_any = store->policy->sees_dag && block->outlook.reads_left == 0;
    if (store->policy->rank)
        kd_ranking_set(&store->ranking, block, block->rank,
                       is_evictable_by_any ? KD_NONE : block->id.dataset);
}

static void remove_candidate(struct kd_memory_store *self, const struct kd_block *block)
{
    if (self->store.pins.items[block->slot] > 0)
        return;
    kd_dataset_usage_set_pinned(&self->usage, block, true);
    kd_ranking_remove(&self->store.ranking, block->slot);
}

/* ---- Eviction ---- */

static void remove_block(struct kd_memory_store *self, const struct kd_block *block,
                         enum kd_event_kind kind, uint32_t mode)
{
    remove_candidate(self, block);
    kd_dataset_usage_remove(&self->usage, block);
    kd_map_remove(&self->slot_of_block, kd_block_key(block->id));
    kd_store_remove(&self->store, block);
    emit(self, &(struct kd_event){.kind = kind,
                                  .block = *block,
                                  .payload = self->payloads.items[block->slot],
                                  .mode = mode});
}

static void evict_one(struct kd_memory_store *self, const struct kd_decision *decision)
{
    remove_block(self, kd_store_pick_victim(&self->store, decision), KD_EVENT_EVICTED,
                 decision->mode);
}

/* Spark learns that a block does not fit only after it has evicted for the part that does. Evicts
 * for that part, and returns the memory that was reserved for it. */
static uint64_t unroll_partly(struct kd_memory_store *self, const struct kd_decision *decision,
                              uint64_t evictable_bytes)
{
    const struct kd_store *store = &self->store;
    const struct kd_block *block = decision->newcomer;
    uint64_t other_tasks_bytes =
        block->size_bytes + block->unroll_bytes - kd_unroll_step_holding(block->size_bytes);
    uint64_t room = store->capacity_bytes - kd_store_used_bytes(store) + evictable_bytes;
    uint64_t kept = room > other_tasks_bytes ? kd_unroll_step_within(room - other_tasks_bytes) : 0;
    while (kept > 0 &&
           kd_store_used_bytes(store) + other_tasks_bytes + kept > store->capacity_bytes)
        evict_one(self, decision);
    return kept;
}

static bool refuse(struct kd_memory_store *self, const struct kd_offer *offer,
                   const struct kd_decision *decision, enum kd_refusal why,
                   uint64_t kept_unroll_bytes)
{
    emit(self, &(struct kd_event){.kind = KD_EVENT_REFUSED,
                                  .block = offer->block,
                                  .payload = offer->payload,
                                  .mode = decision->mode,
                                  .refusal = why,
                                  .kept_unroll_bytes = kept_unroll_bytes});
    return false;
}

/* Evicts the policy's victims until the offered block fits. Returns false if it is refused. */
static bool make_room(struct kd_memory_store *self, struct kd_offer *offer)
{
    struct kd_store *store = &self->store;
    struct kd_block *newcomer = &offer->block;
    struct kd_decision decision =
        kd_store_open_decision(store, newcomer, self->usage.index_of_dataset.count);
    bool is_too_large = newcomer->size_bytes > store->capacity_bytes;
    if (is_too_large && !offer->is_unrolled)
        return refuse(self, offer, &decision, KD_REFUSAL_TOO_LARGE, 0);
    kd_store_begin_eviction(store, &decision);
    if (!kd_store_has_room(store, newcomer, 0)) {
        emit(self, &(struct kd_event){
                       .kind = KD_EVENT_DECIDED, .block = *newcomer, .mode = decision.mode});
        uint64_t evictable_bytes = kd_dataset_usage_evictable_bytes(
            &self->usage, newcomer->id.dataset, decision.evicts_dead_siblings);
        if (!kd_store_has_room(store, newcomer, evictable_bytes))
            return refuse(self, offer, &decision,
                          is_too_large ? KD_REFUSAL_TOO_LARGE : KD_REFUSAL_NO_ROOM,
                          offer->is_unrolled ? unroll_partly(self, &decision, evictable_bytes) : 0);
    }
    if (!kd_store_admits(store, &decision))
        return refuse(self, offer, &decision, KD_REFUSAL_DECLINED, 0);
    while (!kd_store_has_room(store, newcomer, 0))
        evict_one(self, &decision);
    return true;
}

/* ---- What the block manager calls ---- */

const struct kd_block *kd_memory_store_offer(struct kd_memory_store *self, struct kd_offer *offer)
{
    if (!make_room(self, offer))
        return NULL;
    const struct kd_block *block = kd_store_insert(&self->store, &offer->block);
    if (block->slot == self->payloads.count) {
        KD_PUSH(self->store.pins, 0);
        KD_PUSH(self->payloads, NULL);
    }
    self->store.pins.items[block->slot] = 1;
    self->payloads.items[block->slot] = offer->payload;
    bool is_new = kd_map_put(&self->slot_of_block, kd_block_key(block->id), block->slot);
    assert(is_new);
    kd_dataset_usage_add(&self->usage, block);
    emit(self, &(struct kd_event){.kind = KD_EVENT_STORED, .block = *block});
    return block;
}

void kd_memory_store_resize(struct kd_memory_store *self, uint64_t capacity_bytes)
{
    struct kd_store *store = &self->store;
    const struct kd_block *block = kd_store_next(store, NULL);
    while (block && kd_store_used_bytes(store) > capacity_bytes) {
        const struct kd_block *next = kd_store_next(store, block);
        if (store->pins.items[block->slot] == 0)
            remove_block(self, block, KD_EVENT_EVICTED, 0);
        block = next;
    }
    store->capacity_bytes = KD_MAX(capacity_bytes, kd_store_used_bytes(store));
}

const struct kd_block *kd_memory_store_peek(const struct kd_memory_store *self,
                                            struct kd_block_id id)
{
    return kd_store_at(&self->store, kd_map_get(&self->slot_of_block, kd_block_key(id)));
}

const struct kd_block *kd_memory_store_read(struct kd_memory_store *self, struct kd_block_id id)
{
    uint32_t slot = kd_map_get(&self->slot_of_block, kd_block_key(id));
    if (slot == KD_NONE)
        return NULL;
    struct kd_block *block = &self->store.blocks.items[slot];
    remove_candidate(self, block);
    self->store.pins.items[slot]++;
    kd_store_use(&self->store, block);
    emit(self, &(struct kd_event){.kind = KD_EVENT_HIT, .block = *block});
    return block;
}

const struct kd_block *kd_memory_store_unpin(struct kd_memory_store *self, uint32_t slot)
{
    const struct kd_block *block = &self->store.blocks.items[slot];
    assert(self->store.pins.items[slot] > 0);
    self->store.pins.items[slot]--;
    add_candidate(self, block);
    return block;
}

void kd_memory_store_set_outlook(struct kd_memory_store *self, uint32_t slot,
                                 const struct kd_outlook *outlook)
{
    struct kd_block *block = &self->store.blocks.items[slot];
    remove_candidate(self, block);
    block->outlook = *outlook;
    if (self->store.policy->sees_dag)
        kd_store_rank(&self->store, block);
    add_candidate(self, block);
}

void kd_memory_store_drop(struct kd_memory_store *self, uint32_t slot)
{
    remove_block(self, &self->store.blocks.items[slot], KD_EVENT_DROPPED, 0);
}
