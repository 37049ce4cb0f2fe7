/* One run of a program on a live cluster. */
#ifndef KD_DRIVER_RUN_H
#define KD_DRIVER_RUN_H

#include "driver/cluster.h"
#include "driver/program.h"
#include "driver/recorder.h"
#include "manager/counts.h"
#include "manager/manager.h"

typedef KD_VECTOR(struct kd_event) kd_events;

struct kd_run {
    struct kd_program program;
    struct kd_plan plan;
    enum kd_horizon horizon; /* that the policy had */
    struct kd_counts counts;
    double seconds; /* from the first job's start to the last job's end */
    uint64_t checksum;
    double deciding_seconds; /* summed over the executors */
    struct kd_recorder recorder;

    kd_events *events;
    kd_frames results; /* the memory behind each app's */
    struct kd_cluster *cluster;
    double start_clock;
};

/* `self` must not move. Free it even after a failure. Its events are added to `events`, unless that
 * is NULL. */
bool kd_run_execute(struct kd_run *self, struct kd_cluster *cluster,
                    const struct kd_program_spec *spec, const struct kd_cache_config *config,
                    kd_events *events, struct kd_error *error);
void kd_run_free(struct kd_run *self);

uint64_t kd_run_working_set_bytes(const struct kd_run *self);

#endif
