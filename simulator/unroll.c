#include "simulator/unroll.h"

#include "cache/unroll.h"

/* Keeps a step cheap in a lineage of any depth. Real pipelines are far shorter. */
enum {
    MAX_STEPS_AHEAD = 64
};

uint64_t kd_unroll_reservation(const struct kd_walk *walk, const struct kd_costs *costs,
                               uint32_t job)
{
    struct kd_walk_frame frame = {walk->dataset, walk->partition};
    for (size_t ahead = 1; !kd_dag_caches(walk->dag, frame.dataset, job); ahead++) {
        if (ahead > KD_MIN(walk->path.count, (size_t)MAX_STEPS_AHEAD))
            return 0;
        frame = walk->path.items[walk->path.count - ahead];
    }
    return kd_unroll_step_holding(kd_costs_bytes(costs, frame.dataset, frame.partition));
}
