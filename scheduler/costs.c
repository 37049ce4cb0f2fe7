#include "scheduler/costs.h"

void kd_costs_free(struct kd_costs *self)
{
    for (size_t i = 0; i < self->datasets.count; i++) {
        free(self->datasets.items[i].bytes.each);
        free(self->datasets.items[i].seconds.each);
    }
    for (size_t i = 0; i < self->write_seconds.count; i++)
        free(self->write_seconds.items[i].each);
    for (size_t i = 0; i < self->result_seconds.count; i++)
        free(self->result_seconds.items[i].each);
    free(self->datasets.items);
    free(self->write_seconds.items);
    free(self->result_seconds.items);
    *self = (struct kd_costs){0};
}

void kd_costs_extend(struct kd_costs *self, const struct kd_dag *dag)
{
    KD_EXTEND(self->datasets, dag->datasets.count, 0);
    KD_EXTEND(self->write_seconds, dag->edges.count, 0);
    KD_EXTEND(self->result_seconds, dag->jobs.count, 0);
}

void kd_series_set(struct kd_series *self, uint32_t partitions, uint32_t partition, double value)
{
    if (!self->each) {
        self->each = kd_alloc(partitions, sizeof *self->each);
        for (uint32_t p = 0; p < partitions; p++)
            self->each[p] = value;
    }
    self->each[partition] = value;
}

uint64_t kd_costs_size_of(const void *self, uint32_t dataset, uint32_t partition)
{
    return kd_costs_bytes(self, dataset, partition);
}
