/* The executor process. */
#ifndef KD_EXECUTOR_EXECUTOR_H
#define KD_EXECUTOR_EXECUTOR_H

#include "base/error.h"

struct kd_executor_config {
    const struct kd_workload *const *workloads;
    const char *program; /* as it was called */
    const char *driver_address;
    const char *listen_address; /* NULL for the interface that faces the driver */
    const char *key_path;
    const char *scratch_dir;
    double wait_seconds; /* for the driver to appear */

    /* Set only by a driver, for its own children. They share its folder, and learn of its end when
     * their standard input closes. */
    const char *folder;
    uint64_t token;
};

/* Serves the driver until that ends, however it does, and leaves no file. */
bool kd_executor_serve(const struct kd_executor_config *config, struct kd_error *error);

#endif
