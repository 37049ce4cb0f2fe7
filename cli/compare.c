#include "cli/grid_options.h"
#include "cli/live_command.h"
#include "cli/workload_options.h"

static const struct kd_option options[] = {
    {"iterations", KD_OPTION_INTEGER_LIST, "N,...", NULL,
     "how many iterations (default: the workload's own)", 1, KD_MAX_ITERATIONS},
    {"repeat", KD_OPTION_INTEGER, "N", "5", "the timed runs of each policy at each size", 1, 10000},
    {0},
};

static void declare(struct kd_call *call)
{
    kd_settings_declare(&call->settings, NULL, kd_grid_options);
    kd_settings_declare(&call->settings, NULL, options);
    kd_declare_live_options(call);
}

static enum kd_status run(const struct kd_call *call, struct kd_error *error)
{
    struct kd_live_config config = {.jobs.separates_inputs = true};
    bool is_usage_valid = kd_parse_live_config(&config, call, error);
    enum kd_status status =
        is_usage_valid ? kd_run_on_engine(&config, call, kd_live_compare, kd_spark_compare, error)
                       : KD_USAGE_ERROR;
    kd_live_config_free(&config);
    return status;
}

const struct kd_command kd_compare_command = {
    .name = "compare",
    .operands = "WORKLOAD...",
    .summary = "time policies against each other over a range of memory sizes",
    .details = "Runs the workload on a live cluster under each policy at each memory size, in "
               "interleaved rounds after a warm-up. Prints median times, and each policy's "
               "difference from the first with a 95% interval.",
    .examples =
        (const char *const[]){
            "WORKLOAD", "WORKLOAD --input com-dblp.ungraph.txt.gz --undirected",
            "WORKLOAD --memory 8m,16m,unlimited --iterations 2,10 --csv times.csv", NULL},
    .declare = declare,
    .run = run,
};
