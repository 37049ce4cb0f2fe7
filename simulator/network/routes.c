#include "simulator/network/routes.h"

#include <math.h>

#include "base/heap.h"
#include "base/random.h"

/* A nanosecond or two more for each link makes one of several equal routes the best. */
static double weight_of(const struct kd_topology *topology, uint32_t index)
{
    const struct kd_topology_link *link = &topology->links.items[index];
    struct kd_random own = {index};
    return link->delay_ms + (link->is_last_resort ? 1e6 : 0) +
           1e-6 * (1 + kd_random_fraction(&own));
}

/* Dijkstra's method. */
struct kd_hop *kd_routes_to(const struct kd_topology *topology, uint32_t destination)
{
    size_t count = topology->nodes.count;
    struct kd_hop *hops = kd_alloc_zeroed(count, sizeof *hops);
    double *weights = kd_alloc(count, sizeof *weights);
    for (size_t node = 0; node < count; node++)
        weights[node] = node == destination ? 0 : (double)INFINITY;
    hops[destination].next = (struct kd_neighbour){KD_NONE, KD_NONE};

    kd_heap frontier = {0};
    kd_heap_push(&frontier, 0, destination);
    while (frontier.count > 0) {
        struct kd_heap_entry nearest = kd_heap_pop(&frontier);
        if (nearest.key > weights[nearest.index])
            continue;
        const kd_neighbours *neighbours = &topology->nodes.items[nearest.index];
        for (size_t i = 0; i < neighbours->count; i++) {
            struct kd_neighbour from = neighbours->items[i];
            double weight = nearest.key + weight_of(topology, from.link);
            if (weight >= weights[from.node])
                continue;
            weights[from.node] = weight;
            hops[from.node] = (struct kd_hop){{nearest.index, from.link},
                                              hops[nearest.index].remaining_ms +
                                                  topology->links.items[from.link].delay_ms};
            kd_heap_push(&frontier, weight, from.node);
        }
    }
    free(frontier.items);
    free(weights);
    return hops;
}
