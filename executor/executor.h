/* The executor process. */
#ifndef KD_EXECUTOR_EXECUTOR_H
#define KD_EXECUTOR_EXECUTOR_H

#include "base/error.h"

struct kd_executor_config {
    const struct kd_workload *const *workloads;
    const char *driver_address;
    const char *folder; /* the cluster's scratch folder */
    uint32_t id;
};

/* Serves the driver until standard input closes, which it does when the driver ends, however that
 * happens. Then deletes the scratch folder, in case the driver could not. */
bool kd_executor_serve(const struct kd_executor_config *config, struct kd_error *error);

#endif
