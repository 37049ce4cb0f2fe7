/* Yang et al., "FIFO Queues Are All You Need for Cache Eviction", SOSP 2023. A newcomer is on trial
 * in a small queue, and reaches the main one by being hit there, or by coming back soon. */
#include "cache/ghosts.h"
#include "cache/store.h"

enum {
    HITS_TO_PASS = 2,
    MAX_HITS = 3
};

struct member {
    uint8_t hits;
    bool is_in_main;
};

struct s3fifo {
    struct kd_queue small;
    struct kd_queue main;
    struct kd_ghosts ghosts;
    kd_links links;
    KD_VECTOR(struct member) members; /* by slot */
    bool was_ghost;                   /* the newcomer */
};

static void init(void *state, const struct kd_settings *settings)
{
    (void)settings;
    *(struct s3fifo *)state = (struct s3fifo){KD_EMPTY_QUEUE, KD_EMPTY_QUEUE, KD_NO_GHOSTS};
}

static void finish(void *state)
{
    struct s3fifo *self = state;
    kd_ghosts_free(&self->ghosts);
    free(self->links.items);
    free(self->members.items);
}

static uint64_t small_share(const struct kd_decision *decision)
{
    return decision->capacity_bytes / 10;
}

static void prefetch(const void *state, struct kd_block_id id)
{
    kd_ghosts_prefetch(&((const struct s3fifo *)state)->ghosts, id);
}

static void on_offer(void *state, const struct kd_decision *decision)
{
    struct s3fifo *self = state;
    self->was_ghost = kd_ghosts_take(&self->ghosts, decision->newcomer);
}

static bool admits(void *state, const struct kd_decision *decision)
{
    (void)state;
    return decision->newcomer->size_bytes <= small_share(decision);
}

static void join(struct s3fifo *self, const struct kd_block *block, bool is_in_main)
{
    KD_EXTEND(self->members, (size_t)block->slot + 1, 0);
    self->members.items[block->slot] = (struct member){0, is_in_main};
    kd_queue_push(is_in_main ? &self->main : &self->small, &self->links, block->slot,
                  block->size_bytes);
}

static void on_store(void *state, const struct kd_block *block)
{
    struct s3fifo *self = state;
    join(self, block, self->was_ghost);
}

static void on_hit(void *state, const struct kd_block *block)
{
    struct member *member = &((struct s3fifo *)state)->members.items[block->slot];
    member->hits = (uint8_t)KD_MIN(member->hits + 1, MAX_HITS);
}

static void on_leave(void *state, const struct kd_block *block)
{
    struct s3fifo *self = state;
    kd_queue_remove(self->members.items[block->slot].is_in_main ? &self->main : &self->small,
                    &self->links, block->slot, block->size_bytes);
}

/* The ghosts stand for nine tenths of the capacity, rounded down. */
static void remember(struct s3fifo *self, const struct kd_block *block, uint64_t capacity_bytes)
{
    kd_ghosts_add(&self->ghosts, block);
    uint64_t limit = capacity_bytes / 10 * 9 + capacity_bytes % 10 * 9 / 10;
    while (self->ghosts.queue.bytes > limit)
        kd_ghosts_drop_oldest(&self->ghosts);
}

static const struct kd_block *victim_of_small(struct s3fifo *self,
                                              const struct kd_decision *decision)
{
    const struct kd_block *block;
    while ((block = kd_oldest_in(&self->small, &self->links, decision)) &&
           self->members.items[block->slot].hits >= HITS_TO_PASS) {
        on_leave(self, block);
        join(self, block, true);
    }
    if (!block)
        return NULL;
    if (block->slot != self->small.newest)
        prefetch(self, kd_store_at(decision->store, self->links.items[block->slot].newer)->id);
    remember(self, block, decision->capacity_bytes);
    return block;
}

static const struct kd_block *victim_of_main(struct s3fifo *self,
                                             const struct kd_decision *decision)
{
    const struct kd_block *block;
    while ((block = kd_oldest_in(&self->main, &self->links, decision)) &&
           self->members.items[block->slot].hits > 0) {
        self->members.items[block->slot].hits--;
        kd_queue_renew(&self->main, &self->links, block->slot);
    }
    return block;
}

/* A queue with nothing that may go leaves it to the other. */
static const struct kd_block *victim(void *state, const struct kd_decision *decision)
{
    struct s3fifo *self = state;
    const struct kd_block *block = NULL;
    if (self->main.bytes > decision->capacity_bytes - small_share(decision))
        block = victim_of_main(self, decision);
    if (!block)
        block = victim_of_small(self, decision);
    return block ? block : victim_of_main(self, decision);
}

static void explain(const struct kd_event *event, kd_bytes *text)
{
    kd_bytes_print(text, event->kind == KD_EVENT_REFUSED ? "larger than a tenth of the store"
                                                         : "too few hits in its queue");
}

const struct kd_policy kd_policy_s3fifo = {
    .name = "s3fifo",
    .summary = "tries newcomers in a tenth of the store, and declines any larger than that",
    .state_size = sizeof(struct s3fifo),
    .init = init,
    .finish = finish,
    .on_offer = on_offer,
    .on_store = on_store,
    .on_hit = on_hit,
    .on_leave = on_leave,
    .prefetch = prefetch,
    .admits = admits,
    .victim = victim,
    .explain = explain,
};
