/* The cluster, as an executor knows it. */
#ifndef KD_EXECUTOR_PEERS_H
#define KD_EXECUTOR_PEERS_H

#include <stdatomic.h>

#include "base/words.h"
#include "proto/network.h"

/* It changes only while no task runs, but for `is_interrupted`. */
struct kd_peers {
    struct kd_network *network;
    kd_words addresses;
    uint32_t generation; /* of the addresses */
    bool fetches;
    double timeout_seconds;
    atomic_bool is_interrupted; /* one was lost, and the stage will be tried again */
};

#endif
