/* Any block, with equal odds. */
#include "base/random.h"
#include "cache/store.h"

/* Where nearly every block is pinned or spared, drawing on would cost as much as a scan. */
enum {
    MAX_DRAWS = 64
};

struct lottery {
    struct kd_random random;
    kd_indices slots; /* of the resident blocks, without gaps */
    kd_indices place_of_slot;
};

static const struct kd_option options[] = {KD_SEED_OPTION, {0}};

static void init(void *state, const struct kd_settings *settings)
{
    ((struct lottery *)state)->random.state = kd_setting_integer(settings, "seed");
}

static void finish(void *state)
{
    struct lottery *self = state;
    free(self->slots.items);
    free(self->place_of_slot.items);
}

static void on_store(void *state, const struct kd_block *block)
{
    struct lottery *self = state;
    KD_EXTEND(self->place_of_slot, (size_t)block->slot + 1, 0);
    self->place_of_slot.items[block->slot] = (uint32_t)self->slots.count;
    KD_PUSH(self->slots, block->slot);
}

static void on_leave(void *state, const struct kd_block *block)
{
    struct lottery *self = state;
    uint32_t place = self->place_of_slot.items[block->slot];
    uint32_t last = self->slots.items[--self->slots.count];
    self->slots.items[place] = last;
    self->place_of_slot.items[last] = place;
}

static const struct kd_block *victim(void *state, const struct kd_decision *decision)
{
    struct lottery *self = state;
    for (int draw = 0; draw < MAX_DRAWS; draw++) {
        uint32_t place = kd_random_below(&self->random, (uint32_t)self->slots.count);
        const struct kd_block *block = kd_store_at(decision->store, self->slots.items[place]);
        if (kd_decision_may_evict(decision, block))
            return block;
    }
    return kd_least_recent(self, decision);
}

const struct kd_policy kd_policy_random = {
    .name = "random",
    .summary = "evicts any block",
    .options = options,
    .state_size = sizeof(struct lottery),
    .init = init,
    .finish = finish,
    .on_store = on_store,
    .on_leave = on_leave,
    .victim = victim,
};
