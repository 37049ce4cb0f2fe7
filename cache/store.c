#include "cache/store.h"

#include <assert.h>

#include "base/map.h"
#include "cache/ranking.h"

struct entry {
    struct kd_block block;
    uint32_t older; /* in the list by last use */
    uint32_t newer;
    uint32_t tally;
};

/* One resident dataset's totals, which tell whether room can be made without a search. */
struct tally {
    uint32_t block_count;
    uint64_t unpinned_bytes;
    uint64_t dead_bytes; /* unpinned, with no reads left */
};

struct kd_store {
    const struct kd_policy *policy;
    void *policy_state;
    struct kd_listener listener;
    uint64_t capacity_bytes;
    uint64_t used_bytes;
    uint64_t unpinned_bytes;
    uint64_t use_count;

    KD_VECTOR(struct entry) entries;
    kd_indices free_slots;
    struct kd_map slot_of_block;
    KD_VECTOR(struct tally) tallies;
    kd_indices free_tallies;
    struct kd_map tally_of_dataset;

    uint32_t oldest;
    uint32_t newest;
    /* The blocks from the oldest to this one are of one dataset, so a search that spares that
     * dataset can start after it. Or KD_NONE. */
    uint32_t oldest_run_end;
    struct kd_ranking ranking; /* the unpinned blocks, if the policy ranks */
};

struct kd_store *kd_store_new(uint64_t capacity_bytes, const struct kd_policy *policy,
                              const struct kd_settings *settings, struct kd_listener listener)
{
    struct kd_store *self = kd_alloc(1, sizeof *self);
    *self = (struct kd_store){
        .policy = policy,
        .policy_state = kd_alloc_zeroed(1, policy->state_size),
        .listener = listener,
        .capacity_bytes = capacity_bytes,
        .oldest = KD_NONE,
        .newest = KD_NONE,
        .oldest_run_end = KD_NONE,
    };
    if (policy->init)
        policy->init(self->policy_state, settings);
    return self;
}

void kd_store_destroy(struct kd_store *self)
{
    if (!self)
        return;
    while (self->oldest != KD_NONE)
        kd_store_drop(self, self->oldest);
    if (self->policy->finish)
        self->policy->finish(self->policy_state);
    free(self->policy_state);
    free(self->entries.items);
    free(self->free_slots.items);
    free(self->tallies.items);
    free(self->free_tallies.items);
    kd_map_free(&self->slot_of_block);
    kd_map_free(&self->tally_of_dataset);
    kd_ranking_free(&self->ranking);
    free(self);
}

static struct kd_block *block_at(const struct kd_store *self, uint32_t slot)
{
    return slot == KD_NONE ? NULL : &self->entries.items[slot].block;
}

const struct kd_block *kd_store_peek(const struct kd_store *self, struct kd_block_id id)
{
    return block_at(self, kd_map_get(&self->slot_of_block, kd_block_key(id)));
}

const struct kd_block *kd_store_next(const struct kd_store *self, const struct kd_block *block)
{
    return block_at(self, block ? self->entries.items[block->slot].newer : self->oldest);
}

uint64_t kd_store_used_bytes(const struct kd_store *self)
{
    return self->used_bytes;
}

size_t kd_store_block_count(const struct kd_store *self)
{
    return self->slot_of_block.count;
}

static void emit(struct kd_store *self, struct kd_event *event)
{
    event->used_bytes = self->used_bytes;
    if (self->policy->observe)
        self->policy->observe(self->policy_state, event);
    self->listener.on_event(self->listener.context, event);
}

static void rank(struct kd_store *self, struct kd_block *block)
{
    if (self->policy->rank)
        block->rank = self->policy->rank(self->policy_state, block);
}

/* ---- The list by last use ---- */

static void unlink_entry(struct kd_store *self, struct entry *entry)
{
    struct entry *entries = self->entries.items;
    *(entry->older == KD_NONE ? &self->oldest : &entries[entry->older].newer) = entry->newer;
    *(entry->newer == KD_NONE ? &self->newest : &entries[entry->newer].older) = entry->older;
    if (self->oldest_run_end == entry->block.slot)
        self->oldest_run_end = entry->older;
}

static void link_as_newest(struct kd_store *self, struct entry *entry)
{
    uint32_t slot = entry->block.slot;
    entry->older = self->newest;
    entry->newer = KD_NONE;
    *(self->newest == KD_NONE ? &self->oldest : &self->entries.items[self->newest].newer) = slot;
    self->newest = slot;
    entry->block.last_use = ++self->use_count;
    rank(self, &entry->block);
}

/* ---- Candidates for eviction: the unpinned blocks ---- */

static void add_candidate(struct kd_store *self, const struct entry *entry)
{
    const struct kd_block *block = &entry->block;
    if (block->pins > 0)
        return;
    struct tally *tally = &self->tallies.items[entry->tally];
    bool is_dead = block->outlook.reads_left == 0;
    self->unpinned_bytes += block->size_bytes;
    tally->unpinned_bytes += block->size_bytes;
    tally->dead_bytes += is_dead ? block->size_bytes : 0;
    if (self->policy->rank)
        kd_ranking_set(&self->ranking, block,
                       is_dead && self->policy->sees_dag ? KD_NONE : block->id.dataset);
}

static void remove_candidate(struct kd_store *self, const struct entry *entry)
{
    const struct kd_block *block = &entry->block;
    if (block->pins > 0)
        return;
    struct tally *tally = &self->tallies.items[entry->tally];
    self->unpinned_bytes -= block->size_bytes;
    tally->unpinned_bytes -= block->size_bytes;
    tally->dead_bytes -= block->outlook.reads_left == 0 ? block->size_bytes : 0;
    kd_ranking_remove(&self->ranking, block->slot);
}

bool kd_decision_may_evict(const struct kd_decision *decision, const struct kd_block *block)
{
    if (block->pins > 0)
        return false;
    return block->id.dataset != decision->newcomer->id.dataset ||
           (decision->evicts_dead_siblings && block->outlook.reads_left == 0);
}

static uint64_t evictable_bytes(const struct kd_store *self, const struct kd_decision *decision)
{
    uint32_t index = kd_map_get(&self->tally_of_dataset, decision->newcomer->id.dataset);
    if (index == KD_NONE)
        return self->unpinned_bytes;
    const struct tally *siblings = &self->tallies.items[index];
    return self->unpinned_bytes - siblings->unpinned_bytes +
           (decision->evicts_dead_siblings ? siblings->dead_bytes : 0);
}

static const struct kd_block *oldest_past_siblings(struct kd_store *self, uint32_t dataset)
{
    const struct kd_block *block = block_at(self, self->oldest);
    if (block && block->id.dataset == dataset)
        block = kd_store_next(self, block_at(self, self->oldest_run_end));
    for (; block && block->id.dataset == dataset; block = kd_store_next(self, block))
        self->oldest_run_end = block->slot;
    return block;
}

const struct kd_block *kd_least_recent(void *self, const struct kd_decision *decision)
{
    (void)self;
    struct kd_store *store = decision->store;
    const struct kd_block *block =
        decision->evicts_dead_siblings
            ? kd_store_next(store, NULL)
            : oldest_past_siblings(store, decision->newcomer->id.dataset);
    while (block && !kd_decision_may_evict(decision, block))
        block = kd_store_next(store, block);
    return block;
}

const struct kd_block *kd_lowest_ranked(void *self, const struct kd_decision *decision)
{
    (void)self;
    const struct kd_store *store = decision->store;
    return block_at(store, kd_ranking_lowest(&store->ranking, decision->newcomer->id.dataset));
}

/* ---- Coming and going ---- */

static uint32_t join_tally(struct kd_store *self, uint32_t dataset)
{
    uint32_t index = kd_map_get(&self->tally_of_dataset, dataset);
    if (index == KD_NONE) {
        if (self->free_tallies.count == 0) {
            KD_PUSH(self->free_tallies, (uint32_t)self->tallies.count);
            KD_PUSH(self->tallies, (struct tally){0});
        }
        index = self->free_tallies.items[--self->free_tallies.count];
        kd_map_put(&self->tally_of_dataset, dataset, index);
    }
    self->tallies.items[index].block_count++;
    return index;
}

static const struct kd_block *insert(struct kd_store *self, const struct kd_block *newcomer)
{
    if (self->free_slots.count == 0) {
        KD_PUSH(self->free_slots, (uint32_t)self->entries.count);
        KD_PUSH(self->entries, (struct entry){0});
    }
    uint32_t slot = self->free_slots.items[--self->free_slots.count];
    bool is_new = kd_map_put(&self->slot_of_block, kd_block_key(newcomer->id), slot);
    assert(is_new);
    struct entry *entry = &self->entries.items[slot];
    entry->block = *newcomer;
    entry->block.slot = slot;
    entry->block.pins = 1;
    entry->tally = join_tally(self, newcomer->id.dataset);
    link_as_newest(self, entry);
    self->used_bytes += newcomer->size_bytes;
    emit(self, &(struct kd_event){.kind = KD_EVENT_STORED, .block = entry->block});
    return &entry->block;
}

static void discard(struct kd_store *self, uint32_t slot, enum kd_event_kind kind, uint32_t mode)
{
    struct entry *entry = &self->entries.items[slot];
    remove_candidate(self, entry);
    unlink_entry(self, entry);
    if (--self->tallies.items[entry->tally].block_count == 0) {
        kd_map_remove(&self->tally_of_dataset, entry->block.id.dataset);
        KD_PUSH(self->free_tallies, entry->tally);
    }
    kd_map_remove(&self->slot_of_block, kd_block_key(entry->block.id));
    KD_PUSH(self->free_slots, slot);
    self->used_bytes -= entry->block.size_bytes;
    emit(self, &(struct kd_event){.kind = kind, .block = entry->block, .mode = mode});
}

static bool refuse(struct kd_store *self, const struct kd_decision *decision, enum kd_refusal why)
{
    emit(self, &(struct kd_event){.kind = KD_EVENT_REFUSED,
                                  .block = *decision->newcomer,
                                  .mode = decision->mode,
                                  .refusal = why});
    return false;
}

static bool has_room(const struct kd_store *self, const struct kd_block *newcomer, uint64_t freed)
{
    return newcomer->size_bytes + newcomer->unroll_bytes <=
           self->capacity_bytes - self->used_bytes + freed;
}

static bool make_room(struct kd_store *self, const struct kd_block *newcomer)
{
    struct kd_decision decision = {
        .store = self,
        .newcomer = newcomer,
        .capacity_bytes = self->capacity_bytes,
        .used_bytes = self->used_bytes,
        .dataset_count = self->tally_of_dataset.count,
        .evicts_dead_siblings = self->policy->sees_dag,
    };
    if (newcomer->size_bytes > self->capacity_bytes)
        return refuse(self, &decision, KD_REFUSAL_TOO_LARGE);
    if (!has_room(self, newcomer, 0)) {
        if (self->policy->begin)
            self->policy->begin(self->policy_state, &decision);
        emit(self, &(struct kd_event){
                       .kind = KD_EVENT_DECIDED, .block = *newcomer, .mode = decision.mode});
        if (!has_room(self, newcomer, evictable_bytes(self, &decision)))
            return refuse(self, &decision, KD_REFUSAL_NO_ROOM);
    }
    if (self->policy->admits && !self->policy->admits(self->policy_state, &decision))
        return refuse(self, &decision, KD_REFUSAL_DECLINED);
    while (!has_room(self, newcomer, 0)) {
        const struct kd_block *victim = self->policy->victim(self->policy_state, &decision);
        assert(victim && kd_decision_may_evict(&decision, victim));
        discard(self, victim->slot, KD_EVENT_EVICTED, decision.mode);
    }
    return true;
}

const struct kd_block *kd_store_offer(struct kd_store *self, const struct kd_block *newcomer)
{
    struct kd_block block = *newcomer;
    rank(self, &block);
    return make_room(self, &block) ? insert(self, &block) : NULL;
}

const struct kd_block *kd_store_read(struct kd_store *self, struct kd_block_id id)
{
    uint32_t slot = kd_map_get(&self->slot_of_block, kd_block_key(id));
    if (slot == KD_NONE)
        return NULL;
    struct entry *entry = &self->entries.items[slot];
    remove_candidate(self, entry);
    entry->block.pins++;
    unlink_entry(self, entry);
    link_as_newest(self, entry);
    emit(self, &(struct kd_event){.kind = KD_EVENT_HIT, .block = entry->block});
    return &entry->block;
}

const struct kd_block *kd_store_unpin(struct kd_store *self, uint32_t slot)
{
    struct entry *entry = &self->entries.items[slot];
    assert(entry->block.pins > 0);
    entry->block.pins--;
    add_candidate(self, entry);
    return &entry->block;
}

void kd_store_foresee(struct kd_store *self, uint32_t slot, const struct kd_outlook *outlook)
{
    struct entry *entry = &self->entries.items[slot];
    remove_candidate(self, entry);
    entry->block.outlook = *outlook;
    if (self->policy->sees_dag)
        rank(self, &entry->block);
    add_candidate(self, entry);
}

void kd_store_drop(struct kd_store *self, uint32_t slot)
{
    discard(self, slot, KD_EVENT_DROPPED, 0);
}
