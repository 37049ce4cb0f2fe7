/* How a task gets its pieces of a shuffle, and how an executor serves its own. */
#ifndef KD_EXECUTOR_SHUFFLE_H
#define KD_EXECUTOR_SHUFFLE_H

#include "executor/peers.h"
#include "executor/scratch.h"
#include "proto/channel.h"

/* One for each task thread. Starts as all zeros but for the first two, which it borrows. */
struct kd_shuffle_reader {
    const struct kd_peers *peers;
    const struct kd_scratch *scratch;
    KD_VECTOR(void *) sockets; /* by executor, opened on first use */
    uint32_t generation;
};

/* Closes its sockets. It can be used again. */
void kd_shuffle_reader_close(struct kd_shuffle_reader *self);

/* Fills `pieces` with the packed piece that each writer left for `reader`, in writers' order. */
bool kd_shuffle_read(struct kd_shuffle_reader *self, uint32_t shuffle, uint32_t writer_count,
                     uint32_t reader, kd_frames *pieces, struct kd_error *error);

/* Reads the pieces that a peer asks for, up to the first that fails. */
bool kd_shuffle_answer(const struct kd_scratch *scratch, const Kd__Wire__Fetch *fetch,
                       kd_frames *pieces, struct kd_error *error);
/* Answers one Fetch that is waiting on `socket`. A peer's fault is for that peer to report. */
void kd_shuffle_serve(void *socket, const struct kd_scratch *scratch);

#endif
