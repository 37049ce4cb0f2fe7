#include "simulator/unroll.h"

/* Keeps a step cheap in a lineage of any depth. Real pipelines are far shorter. */
enum {
    MAX_STEPS_AHEAD = 64
};

/* It starts with 1 MiB, and asks for half as much again whenever that runs out. */
static uint64_t reservation_for(uint64_t size_bytes)
{
    uint64_t reserved = size_bytes > 0 ? 1 << 20 : 0;
    while (reserved < size_bytes)
        reserved += reserved / 2;
    return reserved;
}

uint64_t kd_unroll_reservation(const struct kd_walk *walk, const struct kd_costs *costs,
                               uint32_t job)
{
    struct kd_walk_frame frame = {walk->dataset, walk->partition};
    for (size_t ahead = 1; !kd_dag_caches(walk->dag, frame.dataset, job); ahead++) {
        if (ahead > KD_MIN(walk->path.count, (size_t)MAX_STEPS_AHEAD))
            return 0;
        frame = walk->path.items[walk->path.count - ahead];
    }
    return reservation_for(kd_costs_bytes(costs, frame.dataset, frame.partition));
}
