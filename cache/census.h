/* The resident blocks of each dataset, which tell whether room can be made without a search. */
#ifndef KD_CACHE_CENSUS_H
#define KD_CACHE_CENSUS_H

#include "base/map.h"
#include "cache/block.h"

/* Starts as all zeros. */
struct kd_census {
    struct kd_map slot_of_block;
    struct kd_map tally_of_dataset;
    kd_indices tally_of_slot;
    KD_VECTOR(struct kd_tally) tallies;
    kd_indices free_tallies;
    uint64_t unpinned_bytes;
};

void kd_census_free(struct kd_census *self);

/* A block joins and leaves as if it were pinned. */
void kd_census_join(struct kd_census *self, const struct kd_block *block);
void kd_census_leave(struct kd_census *self, const struct kd_block *block);
/* Its outlook must not change between these two. */
void kd_census_unpin(struct kd_census *self, const struct kd_block *block);
void kd_census_pin(struct kd_census *self, const struct kd_block *block);

/* What may be evicted for a block of this dataset. */
uint64_t kd_census_evictable_bytes(const struct kd_census *self, uint32_t dataset,
                                   bool evicts_dead_siblings);

#endif
