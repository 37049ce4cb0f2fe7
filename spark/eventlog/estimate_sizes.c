/* Finds the size of each persisted block, from the most certain source that the log has. */
#include <math.h>

#include "cache/block.h"
#include "spark/eventlog/steps.h"

/* Passes repeat, since one known size can reveal that of another block that the same task read. */
enum {
    INFERENCE_PASSES = 3
};

struct block_size {
    struct kd_block_id id;
    enum kd_size_source source;
    double bytes;
};

struct size_estimator {
    struct kd_application *app;
    KD_VECTOR(struct block_size) sizes;
    struct kd_map index_of_block;
};

static struct block_size *size_of(struct size_estimator *self, uint32_t dataset, uint32_t partition)
{
    struct kd_block_id id = {dataset, partition};
    uint32_t index = kd_map_add(&self->index_of_block, kd_block_key(id));
    if (index == self->sizes.count)
        KD_PUSH(self->sizes, (struct block_size){id});
    return &self->sizes.items[index];
}

/* A task may read a block many times, so the least that any task read is the best inference. */
static void update_size(struct block_size *size, enum kd_size_source source, double bytes)
{
    bool is_less = source == KD_SIZE_INFERRED && size->source == source && bytes < size->bytes;
    if ((source > size->source || is_less) && bytes > 0)
        *size = (struct block_size){size->id, source, bytes};
}

/* A block's size on disk is only a guess at its size in memory, because it is serialised. */
static void use_block_updates(struct size_estimator *self)
{
    for (size_t i = 0; i < self->app->log.updates.count; i++) {
        const struct kd_log_update *update = &self->app->log.updates.items[i];
        uint32_t dataset = kd_dataset_of_update(self->app, update);
        if (dataset != KD_NONE && (update->is_in_memory || update->is_on_disk))
            update_size(size_of(self, dataset, update->partition),
                        update->is_in_memory ? KD_SIZE_RECORDED : KD_SIZE_GUESSED, update->bytes);
    }
}

static bool may_read_files(const struct kd_application *app, uint32_t dataset)
{
    const struct kd_dag_dataset *entry = &app->profile.dag.datasets.items[dataset];
    const struct kd_spark_dataset *origin = &app->datasets.items[dataset];
    return origin->rdd->checkpointed_at != KD_NONE ||
           (entry->first_edge == entry->edge_end && !origin->reads_shuffle &&
            strcmp(origin->rdd->name, "ParallelCollectionRDD") != 0);
}

/* If a task read no file, its input bytes are the sum of the blocks that it hit. If several of
 * those blocks have no known size, they share the bytes evenly, which counts as a guess. */
static void infer_from_hits(struct size_estimator *self, size_t task)
{
    const struct kd_block_access *all = self->app->accesses.all.items;
    const struct kd_block_access *first = &all[self->app->accesses.first.items[task]];
    const struct kd_block_access *end = &all[self->app->accesses.first.items[task + 1]];
    double bytes = self->app->log.tasks.items[task].input_bytes;
    struct kd_block_id unknown = {0};
    size_t unknown_hits = 0;
    bool are_several = false;
    size_t hits = 0;
    for (const struct kd_block_access *access = first; access < end; access++)
        hits += kd_is_hit(access);
    for (const struct kd_block_access *access = first; access < end; access++) {
        if (!kd_is_hit(access)) {
            if (may_read_files(self->app, access->dataset))
                return;
            continue;
        }
        const struct block_size *size = size_of(self, access->dataset, access->partition);
        if (size->source == KD_SIZE_RECORDED || (size->source == KD_SIZE_INFERRED && hits > 1)) {
            bytes -= size->bytes;
        } else {
            are_several |= unknown_hits++ > 0 && kd_block_key(unknown) != kd_block_key(size->id);
            unknown = size->id;
        }
    }
    for (const struct kd_block_access *access = first; are_several && access < end; access++)
        if (kd_is_hit(access))
            update_size(size_of(self, access->dataset, access->partition), KD_SIZE_GUESSED,
                        bytes / (double)unknown_hits);
    if (unknown_hits > 0 && !are_several)
        update_size(size_of(self, unknown.dataset, unknown.partition), KD_SIZE_INFERRED,
                    bytes / (double)unknown_hits);
}

static void guess_from_input(struct size_estimator *self, size_t index)
{
    const struct kd_log_task *task = &self->app->log.tasks.items[index];
    const size_t *first = self->app->accesses.first.items;
    for (size_t i = first[index]; i < first[index + 1]; i++) {
        const struct kd_block_access *access = &self->app->accesses.all.items[i];
        if (self->app->profile.dag.datasets.items[access->dataset].level != KD_NOT_PERSISTED)
            update_size(size_of(self, access->dataset, access->partition), KD_SIZE_GUESSED,
                        task->input_bytes + task->shuffle_read_bytes);
    }
}

/* A guess is replaced by the mean of the dataset's other blocks, if their sizes are known. */
static void fill_series(struct size_estimator *self)
{
    struct kd_application *app = self->app;
    kd_partition_samples *samples = kd_alloc_zeroed(app->datasets.count, sizeof *samples);
    for (size_t i = 0; i < self->sizes.count; i++) {
        struct kd_spark_dataset *dataset = &app->datasets.items[self->sizes.items[i].id.dataset];
        dataset->size_source = KD_MAX(dataset->size_source, self->sizes.items[i].source);
    }
    for (size_t i = 0; i < self->sizes.count; i++) {
        const struct block_size *size = &self->sizes.items[i];
        enum kd_size_source *source = &app->datasets.items[size->id.dataset].size_source;
        if (size->source != KD_SIZE_RECORDED)
            *source = KD_MIN(*source, KD_SIZE_INFERRED);
        if (size->source >= KD_MIN(*source, KD_SIZE_INFERRED))
            KD_PUSH(samples[size->id.dataset],
                    (struct kd_partition_sample){size->id.partition, size->bytes});
    }
    for (size_t i = 0; i < app->datasets.count; i++) {
        uint32_t partitions = app->profile.dag.datasets.items[i].partitions;
        struct kd_series *bytes = &app->profile.costs.datasets.items[i].bytes;
        if (!app->datasets.items[i].rdd->uses_memory) /* DISK_ONLY blocks take no memory. */
            samples[i].count = 0;
        *bytes = kd_average_samples(&samples[i], partitions);
        bytes->common = round(bytes->common);
        for (uint32_t p = 0; bytes->each && p < partitions; p++)
            bytes->each[p] = round(bytes->each[p]);
    }
    free(samples);
}

static void fill_shuffle_sizes(struct kd_application *self)
{
    kd_partition_samples *by_stage = kd_alloc_zeroed(self->stages.count, sizeof *by_stage);
    for (size_t i = 0; i < self->log.tasks.count; i++) {
        const struct kd_log_task *task = &self->log.tasks.items[i];
        if (self->stages.items[task->stage].shuffle != KD_NONE)
            KD_PUSH(by_stage[task->stage],
                    (struct kd_partition_sample){task->partition, task->shuffle_write_bytes});
    }
    for (size_t i = 0; i < self->stages.count; i++) {
        const struct kd_spark_stage *stage = &self->stages.items[i];
        if (by_stage[i].count > 0)
            self->profile.costs.shuffles.items[stage->shuffle].bytes = kd_average_samples(
                &by_stage[i], self->profile.dag.datasets.items[stage->dataset].partitions);
    }
    free(by_stage);
}

void kd_estimate_block_sizes(struct kd_application *self)
{
    struct size_estimator estimator = {self};
    use_block_updates(&estimator);
    for (unsigned pass = 0; pass < INFERENCE_PASSES; pass++)
        for (size_t task = 0; task < self->log.tasks.count; task++)
            infer_from_hits(&estimator, task);
    for (size_t task = 0; task < self->log.tasks.count; task++)
        guess_from_input(&estimator, task);
    fill_series(&estimator);
    fill_shuffle_sizes(self);
    free(estimator.sizes.items);
    kd_map_free(&estimator.index_of_block);
}
