#include "scheduler/dag.h"

#include <assert.h>

void kd_dag_free(struct kd_dag *self)
{
    for (size_t i = 0; i < self->datasets.count; i++)
        free(self->datasets.items[i].name);
    free(self->datasets.items);
    free(self->edges.items);
    free(self->jobs.items);
    *self = (struct kd_dag){0};
}

uint32_t kd_dag_add_dataset(struct kd_dag *self, const char *name, uint32_t partitions,
                            enum kd_storage_level level)
{
    assert(partitions > 0);
    KD_PUSH(self->datasets, (struct kd_dag_dataset){
                                .name = kd_copy_text(name),
                                .partitions = partitions,
                                .level = level,
                                .first_edge = (uint32_t)self->edges.count,
                                .edge_end = (uint32_t)self->edges.count,
                                .last_cached_job = KD_NONE,
                                .next_unpersisted = KD_NONE,
                            });
    return (uint32_t)self->datasets.count - 1;
}

void kd_dag_add_parent(struct kd_dag *self, uint32_t parent, bool is_wide)
{
    struct kd_dag_dataset *datasets = self->datasets.items;
    uint32_t child = (uint32_t)self->datasets.count - 1;
    assert(parent < child &&
           (is_wide || datasets[parent].partitions == datasets[child].partitions));
    KD_PUSH(self->edges, (struct kd_dag_edge){parent, child, is_wide});
    datasets[child].edge_end++;
    datasets[parent].out_degree++;
}

uint32_t kd_dag_add_job(struct kd_dag *self, uint32_t dataset, uint32_t lane)
{
    assert(dataset < self->datasets.count && lane < self->lane_count);
    self->datasets.items[dataset].out_degree++;
    KD_PUSH(self->jobs, (struct kd_dag_job){dataset, lane, KD_NONE});
    return (uint32_t)self->jobs.count - 1;
}

void kd_dag_unpersist(struct kd_dag *self, uint32_t dataset, uint32_t job)
{
    assert(dataset < self->datasets.count && job < self->jobs.count);
    struct kd_dag_dataset *entry = &self->datasets.items[dataset];
    if (entry->level == KD_NOT_PERSISTED || entry->last_cached_job != KD_NONE)
        return;
    entry->last_cached_job = job;
    entry->next_unpersisted = self->jobs.items[job].first_unpersisted;
    self->jobs.items[job].first_unpersisted = dataset;
}
