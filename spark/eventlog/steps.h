/* The steps that turn a parsed log into a profile, and what they share. import.h has the order. */
#ifndef KD_SPARK_EVENTLOG_STEPS_H
#define KD_SPARK_EVENTLOG_STEPS_H

#include "spark/eventlog/import.h"

bool kd_build_dag_from_log(struct kd_application *self, struct kd_error *error);
void kd_find_origins(struct kd_application *self);
/* Sets `is_ambiguous` if the bytes that some task read could be a sum of several blocks. */
bool kd_infer_block_accesses(struct kd_application *self, bool *is_ambiguous,
                             struct kd_error *error);
void kd_infer_cluster(struct kd_application *self);
void kd_estimate_block_sizes(struct kd_application *self);
void kd_estimate_compute_times(struct kd_application *self);
/* Comes after the estimates, which follow the whole lineage of a checkpointed RDD. */
void kd_cut_dag_at_checkpoints(struct kd_application *self);
void kd_write_import_notes(struct kd_application *self);

/* Returns the dataset that the updated block belongs to, or KD_NONE. */
uint32_t kd_dataset_of_update(const struct kd_application *self,
                              const struct kd_log_update *update);

struct kd_partition_sample {
    uint32_t partition;
    double value;
};

typedef KD_VECTOR(struct kd_partition_sample) kd_partition_samples;

/* Gives each partition the mean of its samples, or of all if it has none. Frees the samples. */
struct kd_series kd_average_samples(kd_partition_samples *samples, uint32_t partitions);

#endif
