/* Executor processes, which the driver starts, talks to and watches. One cluster serves any number
 * of runs, one after another. */
#ifndef KD_DRIVER_CLUSTER_H
#define KD_DRIVER_CLUSTER_H

#include "proto/channel.h"

struct kd_cluster_config {
    const char *program;     /* this one, as it was called */
    const char *scratch_dir; /* NULL for TMPDIR */
    uint32_t executors;
    uint32_t cores;
    bool fetches; /* executors ask each other for shuffle output, in place of reading its files */
};

struct kd_cluster;

/* Returns without waiting for the executors, so that an input can load while they start. */
struct kd_cluster *kd_cluster_start(const struct kd_cluster_config *config, struct kd_error *error);
/* Leaves no process and no file. Safe on NULL. */
void kd_cluster_stop(struct kd_cluster *self);

const char *kd_cluster_folder(const struct kd_cluster *self);
uint32_t kd_cluster_size(const struct kd_cluster *self);

bool kd_cluster_send(struct kd_cluster *self, uint32_t executor, const Kd__Wire__Command *command,
                     struct kd_error *error);
bool kd_cluster_broadcast(struct kd_cluster *self, const Kd__Wire__Command *command,
                          struct kd_error *error);
/* Waits for a Report of this kind. An executor's failure or death is an error, after which the
 * cluster can only be stopped. Free the letter even then. */
bool kd_cluster_receive(struct kd_cluster *self, Kd__Wire__Report__KindCase kind,
                        struct kd_letter *letter, struct kd_error *error);

#endif
