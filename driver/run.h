/* One run of a program on a live cluster. */
#ifndef KD_DRIVER_RUN_H
#define KD_DRIVER_RUN_H

#include "driver/cluster.h"
#include "driver/program.h"
#include "manager/counts.h"
#include "manager/manager.h"

struct kd_run {
    struct kd_program program;
    struct kd_plan plan;
    enum kd_horizon horizon; /* that the policy had */
    struct kd_counts counts;
    double seconds; /* from the first job's start to the last job's end */
    uint64_t checksum;

    KD_VECTOR(uint64_t) block_bytes; /* by kd_plan_block */
    kd_frames results;               /* the memory behind each app's */
    struct kd_cluster *cluster;
    double start_clock;
};

/* `self` must not move. Free it even after a failure. */
bool kd_run_execute(struct kd_run *self, struct kd_cluster *cluster,
                    const struct kd_program_spec *spec, const struct kd_cache_config *config,
                    struct kd_error *error);
void kd_run_free(struct kd_run *self);

uint64_t kd_run_working_set_bytes(const struct kd_run *self);

#endif
