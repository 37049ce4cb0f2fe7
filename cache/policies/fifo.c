/* First in, first out. */
#include "cache/policy.h"

struct fifo {
    struct kd_queue queue;
    kd_links links;
};

static void init(void *state, const struct kd_settings *settings)
{
    (void)settings;
    *(struct fifo *)state = (struct fifo){KD_EMPTY_QUEUE};
}

static void finish(void *state)
{
    free(((struct fifo *)state)->links.items);
}

static void on_store(void *state, const struct kd_block *block)
{
    struct fifo *self = state;
    kd_queue_push(&self->queue, &self->links, block->slot, block->size_bytes);
}

static void on_leave(void *state, const struct kd_block *block)
{
    struct fifo *self = state;
    kd_queue_remove(&self->queue, &self->links, block->slot, block->size_bytes);
}

static const struct kd_block *victim(void *state, const struct kd_decision *decision)
{
    struct fifo *self = state;
    return kd_oldest_in(&self->queue, &self->links, decision);
}

const struct kd_policy kd_policy_fifo = {
    .name = "fifo",
    .summary = "evicts the block that was stored first",
    .state_size = sizeof(struct fifo),
    .init = init,
    .finish = finish,
    .on_store = on_store,
    .on_leave = on_leave,
    .victim = victim,
};
