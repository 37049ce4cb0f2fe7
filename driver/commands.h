/* The driver's commands, put into messages and sent to every executor. */
#ifndef KD_DRIVER_COMMANDS_H
#define KD_DRIVER_COMMANDS_H

#include "driver/cluster.h"
#include "driver/program.h"
#include "manager/manager.h"

/* Waits until the executors have forgotten the previous run, so that this one is not charged. */
bool kd_send_start_run(struct kd_cluster *cluster, const struct kd_cache_config *config,
                       uint32_t lane_count, struct kd_error *error);
/* Sends what the program has declared since it was last sealed. */
bool kd_send_declare(struct kd_cluster *cluster, const struct kd_program *program,
                     enum kd_horizon horizon, struct kd_error *error);
bool kd_send_run_stage(struct kd_cluster *cluster, uint32_t stage, uint32_t partitions, double time,
                       struct kd_error *error);

#endif
