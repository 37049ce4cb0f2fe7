/* Least reference count: Yu et al., INFOCOM 2017. */
#include "cache/policy.h"

static struct kd_rank rank(void *self, const struct kd_block *block)
{
    (void)self;
    return (struct kd_rank){.weight = block->outlook.reads_left};
}

static void explain(const struct kd_event *event, kd_bytes *text)
{
    kd_bytes_print(text, "%s", kd_label_reads_left(&event->block).text);
}

const struct kd_policy kd_policy_lrc = {
    .name = "lrc",
    .summary = "evicts the block with the fewest reads left",
    .sees_dag = true,
    .rank = rank,
    .victim = kd_lowest_ranked,
    .explain = explain,
};
