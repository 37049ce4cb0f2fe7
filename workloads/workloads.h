/* The built-in workloads. They use the public header alone, as a user's own do. */
#ifndef KD_WORKLOADS_WORKLOADS_H
#define KD_WORKLOADS_WORKLOADS_H

#include <kindling.h>

extern const struct kd_workload kd_pagerank;
extern const struct kd_workload kd_wcc;
extern const struct kd_workload kd_sssp;
extern const struct kd_workload kd_cdlp;
extern const struct kd_workload kd_kmeans;

#endif
