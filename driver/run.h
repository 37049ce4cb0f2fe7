/* One run of a program on a live cluster. */
#ifndef KD_DRIVER_RUN_H
#define KD_DRIVER_RUN_H

#include "driver/cluster.h"
#include "driver/program.h"
#include "driver/recorder.h"
#include "manager/counts.h"
#include "manager/manager.h"
#include "scheduler/recovery.h"

typedef KD_VECTOR(struct kd_event) kd_events;

/* Starts as all zeros but for the first four, and must not move. */
struct kd_run {
    struct kd_cluster *cluster;
    struct kd_cache_config config;
    kd_kills kills;    /* borrowed */
    kd_events *events; /* to add its own to, or NULL */

    struct kd_program program;
    struct kd_plan plan;
    struct kd_counts counts;
    double seconds; /* from the first job's start to the last job's end */
    uint64_t checksum;
    double deciding_seconds; /* summed over the executors */
    struct kd_recorder recorder;
    uint64_t faults; /* lost executors and damaged files, besides `kills` */

    struct kd_recovery recovery;
    KD_VECTOR(uint64_t) tokens; /* of the executors that know the run */
    struct kd_error latest_fault;
    kd_frames results; /* the memory behind each app's */
    double start_clock;
};

/* Free the run even after a failure. */
bool kd_run_execute(struct kd_run *self, const struct kd_program_spec *spec,
                    struct kd_error *error);
void kd_run_free(struct kd_run *self);

uint64_t kd_run_working_set_bytes(const struct kd_run *self);

#endif
