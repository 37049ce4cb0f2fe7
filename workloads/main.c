#include "workloads/workloads.h"

int main(int argc, char **argv)
{
    static const struct kd_workload *const workloads[] = {&kd_pagerank, NULL};
    return kd_main(argc, argv, workloads);
}
