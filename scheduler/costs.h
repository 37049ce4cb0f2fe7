/* What a DAG's blocks weigh, and how long its steps take. */
#ifndef KD_SCHEDULER_COSTS_H
#define KD_SCHEDULER_COSTS_H

#include "scheduler/dag.h"

/* A number for each partition. */
struct kd_series {
    double common;
    double *each; /* or NULL, if `common` holds for all */
};

struct kd_dataset_costs {
    struct kd_series bytes;
    struct kd_series seconds; /* of its own step, without its narrow parents */
};

/* Starts as all zeros, in which everything is free. */
struct kd_costs {
    KD_VECTOR(struct kd_dataset_costs) datasets;
    KD_VECTOR(struct kd_series) write_seconds;  /* by edge: a task's writing of that shuffle */
    KD_VECTOR(struct kd_series) result_seconds; /* by job: a task's handing over of its partition */
    double task_seconds;
    double stage_seconds;
    double disk_read_seconds_per_byte;
    double disk_write_seconds_per_byte;
};

void kd_costs_free(struct kd_costs *self);
/* Catches up with the DAG. */
void kd_costs_extend(struct kd_costs *self, const struct kd_dag *dag);

/* The first value that is set stands in for every partition that has none yet. */
void kd_series_set(struct kd_series *self, uint32_t partitions, uint32_t partition, double value);

static inline double kd_series_at(const struct kd_series *self, uint32_t partition)
{
    return self->each ? self->each[partition] : self->common;
}

static inline uint64_t kd_costs_bytes(const struct kd_costs *self, uint32_t dataset,
                                      uint32_t partition)
{
    return (uint64_t)kd_series_at(&self->datasets.items[dataset].bytes, partition);
}

static inline double kd_costs_seconds(const struct kd_costs *self, uint32_t dataset,
                                      uint32_t partition)
{
    return kd_series_at(&self->datasets.items[dataset].seconds, partition);
}

/* kd_costs_bytes, as a kd_block_size_fn. */
uint64_t kd_costs_size_of(const void *self, uint32_t dataset, uint32_t partition);

#endif
