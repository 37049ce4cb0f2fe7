/* Finds the lowest-ranked slot outside a given group, in constant time.
 *
 * The store needs this because a block's own dataset is spared, and a heap would have to pop all
 * of that dataset to look past it. Here each node of a tournament tree keeps its winner, and also
 * the best entry from any other group than the winner's. An update costs O(log n). */
#ifndef KD_CACHE_RANKING_H
#define KD_CACHE_RANKING_H

#include "base/memory.h"
#include "cache/block.h"

/* Starts as all zeros. */
struct kd_ranking {
    struct kd_ranking_entry *entries; /* by slot */
    struct kd_ranking_node *nodes;    /* the root is 1; a slot's leaf is `leaf_count + slot` */
    size_t leaf_count;
};

void kd_ranking_free(struct kd_ranking *self);

/* Enters a block, or moves it, by its slot, rank and last use. */
void kd_ranking_set(struct kd_ranking *self, const struct kd_block *block, uint32_t group);
/* The same, by another rank than its own. */
void kd_ranking_set_at(struct kd_ranking *self, const struct kd_block *block, struct kd_rank rank,
                       uint32_t group);
void kd_ranking_remove(struct kd_ranking *self, uint32_t slot);
/* KD_NONE if every entry is in `spared_group`. */
uint32_t kd_ranking_lowest(const struct kd_ranking *self, uint32_t spared_group);

#endif
