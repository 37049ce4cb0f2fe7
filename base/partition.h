/* A partition as bytes, the same on disk and on the wire: the size of each array, then the
 * arrays, each padded to keep the next one aligned. Numbers are in this machine's byte order. */
#ifndef KD_BASE_PARTITION_H
#define KD_BASE_PARTITION_H

#include <sys/uio.h>

#include "base/error.h"

/* The runs of memory that make up a packed partition, ready for writev. They point into this
 * struct and into the partition, so neither may move. */
struct kd_packing {
    uint64_t header[KD_MAX_ARRAYS];
    struct iovec runs[1 + 2 * KD_MAX_ARRAYS];
    int run_count;
};

/* The packed size, which is also what a block counts for in the store. */
size_t kd_partition_size(const struct kd_partition *self);
void kd_partition_pack(const struct kd_partition *self, struct kd_packing *packing);
/* Packs into one new allocation of kd_partition_size bytes. */
void *kd_partition_flatten(const struct kd_partition *self);
/* Points `self` into `bytes`, which must be aligned as malloc aligns. */
bool kd_partition_unpack(struct kd_partition *self, const void *bytes, size_t size,
                         struct kd_error *error);

/* A partition and the memory behind it. */
struct kd_data {
    struct kd_partition partition;
    void *allocations[KD_MAX_ARRAYS];
};

/* Takes `bytes`, a packed partition from kd_alloc, even on failure. */
struct kd_data *kd_data_unpack(void *bytes, size_t size, struct kd_error *error);
void kd_data_destroy(struct kd_data *self);

#endif
