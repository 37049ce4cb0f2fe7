/* Spark logs no event for a hit, or for a block that was computed but did not fit. So this file
 * walks each task's lineage, and checks it against the blocks that the log shows as stored. */
#include "cache/block.h"
#include "scheduler/walk.h"
#include "spark/eventlog/steps.h"

/* A block on one executor. It is unused if it is neither in memory nor on disk. */
struct replica {
    uint32_t executor;
    bool is_in_memory;
    bool is_on_disk;
};

struct logged_block {
    struct replica replicas[KD_MAX_REPLICAS];
    bool has_updates;
    bool was_lost;       /* with its executor, and it has been stored again since */
    bool is_new;         /* the task that stored it has not ended yet */
    uint32_t dropped_in; /* the stage during which it was last dropped */
    double bytes;
    uint32_t computed_by; /* the last task that computed it, or KD_NONE */
};

struct task_walker {
    struct kd_application *app;
    KD_VECTOR(struct logged_block) blocks;
    struct kd_map index_of_block;
    struct kd_walk walk;
    size_t next_update;
    uint32_t task_index;
    const struct kd_log_task *task;
    double unexplained_bytes; /* the task's input bytes that no hit accounts for yet */
    bool is_ambiguous;
};

uint32_t kd_dataset_of_update(const struct kd_application *self, const struct kd_log_update *update)
{
    uint32_t rdd = kd_map_get(&self->log.rdd_of_id, update->rdd_id);
    bool is_known = rdd != KD_NONE && update->partition < self->log.rdds.items[rdd].partitions;
    return is_known ? self->dataset_of_rdd.items[rdd] : KD_NONE;
}

/* ---- The blocks that are stored ---- */

/* A dataset that is persisted a second time starts with new blocks. */
static struct logged_block *block_at(struct task_walker *self, uint32_t dataset, uint32_t partition)
{
    struct kd_span gap = self->app->datasets.items[dataset].persistence.unpersisted_span;
    uint32_t is_before_gap = self->task->stage < gap.first;
    uint64_t key = kd_block_key((struct kd_block_id){dataset, partition | is_before_gap << 31});
    uint32_t index = kd_map_add(&self->index_of_block, key);
    if (index == self->blocks.count)
        KD_PUSH(self->blocks, (struct logged_block){.dropped_in = KD_NONE, .computed_by = KD_NONE});
    return &self->blocks.items[index];
}

/* The blocks of an executor that is removed get no update. */
static bool has_gone(const struct task_walker *self, uint32_t index)
{
    const struct kd_log_executor *executor = &self->app->log.executors.items[index];
    return executor->was_removed && executor->removed_after_tasks <= self->task_index;
}

static bool is_used(const struct replica *replica)
{
    return replica->is_in_memory || replica->is_on_disk;
}

/* Returns a replica that a task could read, in memory if there is one, or else NULL. */
static struct replica *find_replica(const struct task_walker *self, struct logged_block *block)
{
    struct replica *found = NULL;
    for (struct replica *at = block->replicas; at < block->replicas + KD_MAX_REPLICAS; at++)
        if (is_used(at) && !has_gone(self, at->executor) && (!found || at->is_in_memory))
            found = at;
    return found;
}

static bool has_gone_replica(const struct task_walker *self, const struct logged_block *block)
{
    for (size_t i = 0; i < KD_MAX_REPLICAS; i++)
        if (is_used(&block->replicas[i]) && has_gone(self, block->replicas[i].executor))
            return true;
    return false;
}

static struct replica *replica_on(const struct task_walker *self, struct logged_block *block,
                                  uint32_t executor)
{
    struct replica *spare = block->replicas;
    for (struct replica *at = block->replicas; at < block->replicas + KD_MAX_REPLICAS; at++) {
        if (is_used(at) && at->executor == executor)
            return at;
        spare = !is_used(at) || has_gone(self, at->executor) ? at : spare;
    }
    *spare = (struct replica){executor};
    return spare;
}

static void apply_update(struct task_walker *self, const struct kd_log_update *update,
                         uint32_t dataset)
{
    struct kd_application *app = self->app;
    struct logged_block *block = block_at(self, dataset, update->partition);
    bool was_stored = find_replica(self, block) != NULL;
    block->was_lost |= !was_stored && has_gone_replica(self, block);
    struct replica *replica = replica_on(
        self, block, update->executor == KD_NONE ? self->task->executor : update->executor);
    if (update->is_on_disk && !replica->is_on_disk &&
        app->datasets.items[dataset].rdd->uses_memory) {
        app->recorded.spilled_blocks++;
        KD_LAST(app->accesses.spilled_bytes) += update->bytes;
    }
    replica->is_in_memory = update->is_in_memory;
    replica->is_on_disk = update->is_on_disk;
    block->has_updates = true;
    block->is_new |= is_used(replica) && !was_stored;
    if (is_used(replica))
        block->bytes = update->bytes;
    else
        block->dropped_in = self->task->stage;
}

static void apply_updates(struct task_walker *self)
{
    KD_PUSH(self->app->accesses.spilled_bytes, 0);
    while (self->next_update < self->task->update_end) {
        const struct kd_log_update *update = &self->app->log.updates.items[self->next_update++];
        uint32_t dataset = kd_dataset_of_update(self->app, update);
        if (dataset != KD_NONE)
            apply_update(self, update, dataset);
    }
}

static bool was_lost(const struct task_walker *self, const struct logged_block *block)
{
    if (block->has_updates)
        return block->was_lost || has_gone_replica(self, block);
    return self->app->log.updates.count == 0 &&
           has_gone(self, self->app->log.tasks.items[block->computed_by].executor);
}

/* ---- Hit or miss ---- */

/* A hit adds the block's size to the task's input bytes, which is the only evidence in a log
 * without block updates. If the task read as much as the one that computed the block, it either
 * read the same input again, or hit a block of the same size. */
static bool was_hit_by_bytes(struct task_walker *self, const struct logged_block *block)
{
    const struct kd_application *app = self->app;
    const struct kd_log_task *first = &app->log.tasks.items[block->computed_by];
    if (first == self->task)
        return true;
    bool has_replicas = app->datasets.items[self->walk.dataset].rdd->replication > 1;
    if (self->task->input_bytes == 0 || (has_gone(self, first->executor) && !has_replicas))
        return false;
    if (self->task->input_bytes != first->input_bytes)
        return true;
    bool had_hits = false;
    const size_t *range = &app->accesses.first.items[block->computed_by];
    for (size_t i = range[0]; i < range[1]; i++) {
        const struct kd_block_access *access = &app->accesses.all.items[i];
        if (kd_is_hit(access) && access->dataset == self->walk.dataset)
            return true;
        had_hits |= kd_is_hit(access);
    }
    self->is_ambiguous |= had_hits && self->task->run_seconds > first->run_seconds / 2;
    return had_hits;
}

/* Returns whether a task that the log lacks may have stored the block that the walk has reached. */
static bool may_be_stored_unseen(const struct task_walker *self)
{
    uint32_t first = self->app->datasets.items[self->walk.dataset].first_stage;
    return first < self->task->stage && self->app->log.stages.items[first].missing_tasks > 0;
}

static enum kd_access_kind look_up(struct task_walker *self, struct logged_block *block)
{
    if (!block->has_updates && block->computed_by == KD_NONE)
        return may_be_stored_unseen(self) && self->task->input_bytes > 0 ? KD_ACCESS_HIT
                                                                         : KD_ACCESS_COMPUTED;
    if (!block->has_updates && (self->app->log.updates.count == 0 || may_be_stored_unseen(self)))
        return was_hit_by_bytes(self, block) ? KD_ACCESS_HIT : KD_ACCESS_COMPUTED;
    struct replica *replica = find_replica(self, block);
    bool was_read_before_drop =
        block->dropped_in == self->task->stage && self->unexplained_bytes >= block->bytes;
    if (block->is_new && block->computed_by == KD_NONE && may_be_stored_unseen(self))
        block->is_new = false;
    if (block->is_new || !(replica || was_read_before_drop))
        return KD_ACCESS_COMPUTED;
    self->unexplained_bytes -= block->bytes;
    if (!replica || replica->is_in_memory ||
        !self->app->datasets.items[self->walk.dataset].rdd->uses_memory)
        return KD_ACCESS_HIT;
    /* A block that is read from disk returns to memory if it can fit, which has no update. */
    replica->is_in_memory =
        block->bytes < self->app->log.executors.items[replica->executor].pool_bytes / 2;
    return KD_ACCESS_DISK_HIT;
}

/* ---- The walk ---- */

/* Returns the block that the walk has reached, or NULL if that block is not persisted. */
static struct logged_block *persisted_block(struct task_walker *self)
{
    const struct kd_spark_dataset *dataset = &self->app->datasets.items[self->walk.dataset];
    if (!kd_is_persisted_in(&dataset->persistence, self->task->stage))
        return NULL;
    /* A task that the log lacks may have recomputed a block of this dataset. */
    if (self->app->log.stages.items[self->task->stage].missing_tasks > 0 &&
        dataset->first_stage < self->task->stage)
        self->app->recorded.are_recomputations_certain = false;
    return block_at(self, self->walk.dataset, self->walk.partition);
}

static void add_access(struct task_walker *self, enum kd_access_kind kind)
{
    KD_PUSH(self->app->accesses.all,
            (struct kd_block_access){self->walk.dataset, self->walk.partition, kind});
}

static void count_computation(struct task_walker *self, struct logged_block *block,
                              enum kd_access_kind kind)
{
    if (block->computed_by != KD_NONE) {
        self->app->recorded.recomputed_blocks++;
        self->app->recorded.lost_blocks += kind == KD_ACCESS_LOST;
    }
    block->computed_by = self->task_index;
    block->is_new = block->was_lost = false;
    for (size_t i = 0; i < KD_MAX_REPLICAS; i++)
        if (has_gone(self, block->replicas[i].executor))
            block->replicas[i] = (struct replica){0};
}

static bool walk_task(struct task_walker *self, struct kd_error *error)
{
    struct kd_walk *walk = &self->walk;
    self->unexplained_bytes = self->task->input_bytes;
    kd_walk_start(walk, &self->app->profile.dag, self->app->stages.items[self->task->stage].dataset,
                  self->task->partition);
    enum kd_access_kind kind = KD_ACCESS_COMPUTED;
    size_t miss_depth = 0; /* the depth of the outermost block that is being recomputed */
    uint64_t last_hit = UINT64_MAX;
    for (enum kd_walk_step step; (step = kd_walk_next(walk)) != KD_WALK_DONE;) {
        if (step == KD_WALK_TOO_LONG) {
            kd_walk_explain_too_long(walk, error);
            return false;
        }
        struct logged_block *block = persisted_block(self);
        if (step == KD_WALK_COMPUTE) {
            add_access(self, kind);
            if (block)
                count_computation(self, block, kind);
            kind = walk->path.count < miss_depth ? KD_ACCESS_COMPUTED : kind;
            continue;
        }
        enum kd_access_kind found = block ? look_up(self, block) : KD_ACCESS_COMPUTED;
        if (kd_is_read_from_checkpoint(&self->app->datasets.items[walk->dataset],
                                       self->task->stage)) {
            kd_walk_found(walk);
        } else if (found != KD_ACCESS_COMPUTED) {
            add_access(self, found);
            kd_walk_found(walk);
            uint64_t key = kd_block_key((struct kd_block_id){walk->dataset, walk->partition});
            self->is_ambiguous |= last_hit != UINT64_MAX && last_hit != key;
            last_hit = key;
        } else if (block && block->computed_by != KD_NONE && kind == KD_ACCESS_COMPUTED) {
            kind = was_lost(self, block) ? KD_ACCESS_LOST : KD_ACCESS_RECOMPUTED;
            miss_depth = walk->path.count;
        }
    }
    return true;
}

bool kd_infer_block_accesses(struct kd_application *self, bool *is_ambiguous,
                             struct kd_error *error)
{
    struct task_walker walker = {self};
    bool ok = true;
    self->recorded.are_recomputations_certain = self->log.counts.tasks_without_stage == 0;
    KD_PUSH(self->accesses.first, 0);
    for (; ok && walker.task_index < self->log.tasks.count; walker.task_index++) {
        walker.task = &self->log.tasks.items[walker.task_index];
        apply_updates(&walker);
        ok = walk_task(&walker, error);
        KD_PUSH(self->accesses.first, self->accesses.all.count);
    }
    *is_ambiguous = walker.is_ambiguous;
    free(walker.blocks.items);
    kd_map_free(&walker.index_of_block);
    kd_walk_free(&walker.walk);
    return ok;
}
