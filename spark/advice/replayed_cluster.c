#include "spark/advice/replayed_cluster.h"

#include "cache/unroll.h"

struct kd_replayed_executor {
    struct kd_replayed_cluster *cluster;
    struct kd_memory_store stores[2]; /* on the heap, and off it */
    uint64_t pools[2];
    uint64_t execution_bytes;
    uint64_t unroll_bytes; /* that running tasks hold beyond their blocks */
    bool is_removed;
};

struct kd_replayed_block {
    struct kd_block_id id;
    uint32_t earlier;                  /* the dataset's previous block, or KD_NONE */
    uint32_t holders[KD_MAX_REPLICAS]; /* the executors that were offered it, or KD_NONE */
    uint32_t disk;                     /* the executor that has it on disk, or KD_NONE */
    bool was_computed;
};

struct pin {
    struct kd_memory_store *store;
    struct kd_block_id id;
};

struct kd_replayed_task {
    struct kd_replayed_executor *executor;
    uint64_t wanted_execution_bytes;
    uint64_t execution_bytes;
    uint64_t unroll_bytes;
    KD_VECTOR(struct pin) pins;
};

static const struct kd_log_rdd *rdd_of(const struct kd_replayed_cluster *self,
                                       struct kd_block_id id)
{
    return self->app->datasets.items[id.dataset].rdd;
}

static uint64_t size_of(const struct kd_replayed_cluster *self, struct kd_block_id id)
{
    if (self->config->persistence[id.dataset].takes_no_room)
        return 0;
    return kd_costs_bytes(&self->app->profile.costs, id.dataset, id.partition);
}

static void forget(struct kd_replayed_block *block)
{
    *block = (struct kd_replayed_block){block->id, block->earlier, .disk = KD_NONE};
    memset(block->holders, 0xff, sizeof block->holders);
}

static struct kd_replayed_block *block_at(struct kd_replayed_cluster *self, struct kd_block_id id)
{
    uint32_t index = kd_map_add(&self->index_of_block, kd_block_key(id));
    if (index == self->blocks.count) {
        KD_PUSH(self->blocks, (struct kd_replayed_block){id, self->last_block[id.dataset]});
        forget(&KD_LAST(self->blocks));
        self->last_block[id.dataset] = index;
    }
    return &self->blocks.items[index];
}

static bool is_on_disk(const struct kd_replayed_cluster *self,
                       const struct kd_replayed_block *block)
{
    return block->disk != KD_NONE && !self->executors[block->disk].is_removed;
}

/* Returns a store that has the block in memory, or NULL. */
static struct kd_memory_store *store_with(const struct kd_replayed_cluster *self,
                                          const struct kd_replayed_block *block)
{
    for (size_t i = 0; i < KD_MAX_REPLICAS && block->holders[i] != KD_NONE; i++) {
        struct kd_replayed_executor *holder = &self->executors[block->holders[i]];
        struct kd_memory_store *store = &holder->stores[rdd_of(self, block->id)->is_off_heap];
        if (!holder->is_removed && kd_memory_store_peek(store, block->id))
            return store;
    }
    return NULL;
}

/* ---- Executors ---- */

static void on_store_event(void *context, struct kd_event *event)
{
    const struct kd_replayed_executor *executor = context;
    struct kd_replayed_cluster *self = executor->cluster;
    if (event->kind == KD_EVENT_STORED &&
        rdd_of(self, event->block.id)->is_off_heap == self->app->caches_off_heap)
        self->counts->peak_storage_bytes =
            KD_MAX(self->counts->peak_storage_bytes, event->used_bytes);
    if (event->kind != KD_EVENT_EVICTED && event->kind != KD_EVENT_REFUSED)
        return;
    self->counts->evictions += event->kind == KD_EVENT_EVICTED;
    self->counts->refusals += event->kind == KD_EVENT_REFUSED;
    struct kd_replayed_block *block = block_at(self, event->block.id);
    if (self->config->persistence[block->id.dataset].level != KD_MEMORY_AND_DISK ||
        is_on_disk(self, block))
        return;
    block->disk = (uint32_t)(executor - self->executors);
    self->counts->spilled_bytes += event->block.size_bytes;
    self->disk_seconds +=
        self->app->profile.costs.disk.write_seconds_per_byte * (double)event->block.size_bytes;
}

/* Execution memory evicts blocks, but only until storage has shrunk to its protected share. */
static void resize_stores(struct kd_replayed_executor *executor)
{
    const struct kd_replayed_cluster *self = executor->cluster;
    for (size_t is_off_heap = 0; is_off_heap < 2; is_off_heap++) {
        uint64_t room = executor->pools[is_off_heap];
        if (room != KD_UNLIMITED) {
            double fraction = kd_application_storage_fraction(self->app);
            uint64_t takeable = room - (uint64_t)((double)room * fraction);
            room -= is_off_heap ? 0 : KD_MIN(executor->execution_bytes, takeable);
            room -= KD_MIN(self->config->memory.other_bytes, room);
        }
        kd_memory_store_resize(&executor->stores[is_off_heap], room);
    }
}

static uint64_t pool_of(const struct kd_replayed_cluster *self, uint32_t executor, bool is_off_heap)
{
    const struct kd_log_executor *recorded = &self->app->log.executors.items[executor];
    uint64_t bytes = (uint64_t)(is_off_heap ? recorded->off_heap_bytes : recorded->pool_bytes);
    bool is_kept = self->config->keeps_pools || (is_off_heap != self->app->caches_off_heap &&
                                                 self->config->pool_bytes != KD_UNLIMITED);
    return is_kept && bytes > 0 ? bytes : self->config->pool_bytes;
}

void kd_replayed_cluster_init(struct kd_replayed_cluster *self, const struct kd_application *app,
                              const struct kd_log_replay_config *config, struct kd_counts *counts)
{
    *self = (struct kd_replayed_cluster){app, config, counts};
    self->last_block = kd_alloc(app->datasets.count, sizeof *self->last_block);
    memset(self->last_block, 0xff, app->datasets.count * sizeof *self->last_block);
    self->executors = kd_alloc_zeroed(app->log.executors.count, sizeof *self->executors);
    for (uint32_t i = 0; i < app->log.executors.count; i++) {
        struct kd_replayed_executor *executor = &self->executors[i];
        executor->cluster = self;
        for (size_t is_off_heap = 0; is_off_heap < 2; is_off_heap++) {
            executor->pools[is_off_heap] = pool_of(self, i, is_off_heap);
            executor->stores[is_off_heap] =
                kd_memory_store_new(0, KD_LRU, (struct kd_listener){on_store_event, executor});
        }
        resize_stores(executor);
    }
}

void kd_replayed_cluster_free(struct kd_replayed_cluster *self)
{
    for (size_t i = 0; i < self->app->log.executors.count; i++) {
        kd_memory_store_free(&self->executors[i].stores[0]);
        kd_memory_store_free(&self->executors[i].stores[1]);
    }
    for (size_t i = 0; i < self->tasks.count; i++)
        free(self->tasks.items[i].pins.items);
    free(self->executors);
    free(self->blocks.items);
    kd_map_free(&self->index_of_block);
    free(self->last_block);
    free(self->tasks.items);
    free(self->ended_tasks.items);
    free(self->running_tasks.items);
}

void kd_replayed_cluster_remove(struct kd_replayed_cluster *self, uint32_t executor)
{
    self->executors[executor].is_removed = true;
}

void kd_replayed_cluster_unpersist(struct kd_replayed_cluster *self, uint32_t dataset)
{
    for (uint32_t i = self->last_block[dataset]; i != KD_NONE; i = self->blocks.items[i].earlier) {
        struct kd_replayed_block *block = &self->blocks.items[i];
        for (struct kd_memory_store *store; (store = store_with(self, block));)
            kd_memory_store_drop(store, kd_memory_store_peek(store, block->id)->slot);
        forget(block);
    }
}

bool kd_replayed_cluster_has(const struct kd_replayed_cluster *self, struct kd_block_id id)
{
    uint32_t index = kd_map_get(&self->index_of_block, kd_block_key(id));
    const struct kd_replayed_block *block = index == KD_NONE ? NULL : &self->blocks.items[index];
    return block && (store_with(self, block) || is_on_disk(self, block));
}

/* ---- Tasks ---- */

void kd_replayed_cluster_start_task(struct kd_replayed_cluster *self,
                                    const struct kd_log_task *launch, double execution_bytes)
{
    if (self->ended_tasks.count == 0) {
        KD_PUSH(self->ended_tasks, (uint32_t)self->tasks.count);
        KD_PUSH(self->tasks, (struct kd_replayed_task){0});
    }
    self->task = self->ended_tasks.items[--self->ended_tasks.count];
    struct kd_replayed_task *task = &self->tasks.items[self->task];
    task->executor = &self->executors[launch->executor];
    task->wanted_execution_bytes =
        (uint64_t)(execution_bytes * self->config->memory.execution_share);
    kd_heap_push(&self->running_tasks, launch->start_seconds + launch->run_seconds, self->task);
}

void kd_replayed_cluster_take_execution_memory(struct kd_replayed_cluster *self)
{
    struct kd_replayed_task *task = &self->tasks.items[self->task];
    if (task->execution_bytes == task->wanted_execution_bytes)
        return;
    task->execution_bytes = task->wanted_execution_bytes;
    task->executor->execution_bytes += task->execution_bytes;
    resize_stores(task->executor);
}

/* A pinned block is gone if its dataset has been unpersisted. */
static void end_task(struct kd_replayed_task *task)
{
    for (size_t i = 0; i < task->pins.count; i++) {
        struct pin pin = task->pins.items[i];
        const struct kd_block *block = kd_memory_store_peek(pin.store, pin.id);
        if (block && pin.store->store.pins.items[block->slot] > 0)
            kd_memory_store_unpin(pin.store, block->slot);
    }
    task->executor->execution_bytes -= task->execution_bytes;
    task->executor->unroll_bytes -= task->unroll_bytes;
    task->pins.count = task->execution_bytes = task->unroll_bytes = 0;
    resize_stores(task->executor);
}

/* The margin allows for times that are rounded to milliseconds. */
void kd_replayed_cluster_end_tasks(struct kd_replayed_cluster *self, double seconds)
{
    while (self->running_tasks.count > 0 && self->running_tasks.items[0].key <= seconds + 1e-3) {
        uint32_t task = kd_heap_pop(&self->running_tasks).index;
        end_task(&self->tasks.items[task]);
        KD_PUSH(self->ended_tasks, task);
    }
}

/* ---- Blocks ---- */

/* The task keeps the spare room that unrolling took, which its executor's other tasks then lack. */
static void offer(struct kd_replayed_cluster *self, struct kd_replayed_executor *executor,
                  struct kd_block_id id)
{
    struct kd_replayed_task *task = &self->tasks.items[self->task];
    struct kd_memory_store *store = &executor->stores[rdd_of(self, id)->is_off_heap];
    struct kd_offer offer = {{id, size_of(self, id)}};
    if (kd_memory_store_peek(store, id))
        return;
    offer.is_unrolled =
        self->config->memory.unrolls && executor == task->executor && offer.block.size_bytes > 0;
    if (offer.is_unrolled) {
        executor->unroll_bytes -= task->unroll_bytes;
        task->unroll_bytes =
            kd_unroll_step_holding(offer.block.size_bytes) - offer.block.size_bytes;
        offer.block.unroll_bytes = executor->unroll_bytes += task->unroll_bytes;
    }
    if (kd_memory_store_offer(store, &offer))
        KD_PUSH(task->pins, (struct pin){store, id});
}

enum kd_replayed_read kd_replayed_cluster_read(struct kd_replayed_cluster *self,
                                               struct kd_block_id id)
{
    struct kd_replayed_block *block = block_at(self, id);
    struct kd_memory_store *store = store_with(self, block);
    if (store) {
        kd_memory_store_read(store, id);
        KD_PUSH(self->tasks.items[self->task].pins, (struct pin){store, id});
        return KD_READ_FROM_MEMORY;
    }
    if (!is_on_disk(self, block))
        return block->was_computed ? KD_READ_MISSED : KD_READ_NEVER_STORED;
    self->disk_seconds +=
        self->app->profile.costs.disk.read_seconds_per_byte * (double)size_of(self, id);
    block->holders[0] = block->disk;
    offer(self, &self->executors[block->disk], id);
    return KD_READ_FROM_DISK;
}

/* Spark sends a replica to a random peer. The next executor in turn spreads them as evenly. */
bool kd_replayed_cluster_store(struct kd_replayed_cluster *self, struct kd_block_id id)
{
    const struct kd_log *log = &self->app->log;
    size_t first = (size_t)(self->tasks.items[self->task].executor - self->executors);
    struct kd_replayed_block *block = block_at(self, id);
    bool was_computed = block->was_computed;
    forget(block);
    block->was_computed = true;
    for (size_t n = 0, copies = 0;
         n < log->executors.count && copies < rdd_of(self, id)->replication; n++) {
        uint32_t executor = (uint32_t)((first + n) % log->executors.count);
        if (n > 0 &&
            (self->executors[executor].is_removed || !log->executors.items[executor].has_run_task))
            continue;
        block->holders[copies++] = executor;
        offer(self, &self->executors[executor], id);
    }
    return was_computed;
}
