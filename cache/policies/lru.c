/* Spark's own policy. The store's rules keep it from thrashing within one dataset. */
#include "cache/policy.h"

static void explain(const struct kd_event *event, kd_bytes *text)
{
    (void)event;
    kd_bytes_print(text, "least recently used");
}

const struct kd_policy kd_policy_lru = {
    .name = "lru",
    .summary = "evicts the least recently used block, as Spark does",
    .victim = kd_least_recent,
    .explain = explain,
};
