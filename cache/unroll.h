/* The steps in which Spark takes room for a block that it is building: 1 MiB, and half as much
 * again whenever that runs out. */
#ifndef KD_CACHE_UNROLL_H
#define KD_CACHE_UNROLL_H

#include <stdint.h>

static inline uint64_t kd_unroll_step_after(uint64_t step_bytes)
{
    return step_bytes > 0 ? step_bytes + step_bytes / 2 : 1 << 20;
}

/* The first step that holds the block. */
static inline uint64_t kd_unroll_step_holding(uint64_t size_bytes)
{
    uint64_t step = 0;
    while (step < size_bytes)
        step = kd_unroll_step_after(step);
    return step;
}

/* The last step that fits, or 0. */
static inline uint64_t kd_unroll_step_within(uint64_t room_bytes)
{
    uint64_t step = 0;
    while (kd_unroll_step_after(step) <= room_bytes)
        step = kd_unroll_step_after(step);
    return step;
}

#endif
