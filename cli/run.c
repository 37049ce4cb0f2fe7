#include "cli/live_command.h"
#include "cli/workload_options.h"
#include "experiment/live.h"

/* The first three are lists, as in `compare`, so that giving a list can suggest `compare`. */
static const struct kd_option options[] = {
    {"policy", KD_OPTION_TEXT_LIST, "NAME", "ma",
     "the eviction policy; the `policies` command lists them"},
    {"memory", KD_OPTION_SIZE_LIST, "SIZE", "unlimited",
     "each executor's block store: 512m, 1.5g, N% of the working set, or unlimited"},
    {"iterations", KD_OPTION_INTEGER_LIST, "N", NULL,
     "how many iterations (default: the workload's own)", 1, KD_MAX_ITERATIONS},
    {"repeat", KD_OPTION_INTEGER, "N", "1", "run this many times, and report the median", 1, 10000},
    {"output", KD_OPTION_OUTPUT, "FILE", NULL, "write the whole result"},
    {"profile", KD_OPTION_OUTPUT, "FILE", NULL,
     "record the job for `simulate`; with --repeat, it has median costs and their spread"},
    {0},
};

static void declare(struct kd_call *call)
{
    kd_settings_declare(&call->settings, NULL, options);
    kd_declare_live_options(call);
}

static bool check(const struct kd_live_config *config, const struct kd_settings *settings,
                  struct kd_error *error)
{
    const struct kd_parameters *parameters = &config->parameters;
    if (parameters->policies.count * parameters->memories->count > 1 ||
        config->jobs.iterations.count > 1)
        return KD_FAIL(
            error, "`run` takes one --policy, --memory and --iterations: `compare` takes lists");
    if (parameters->kills.count > 0 && kd_setting_given(settings, "profile"))
        return KD_FAIL(
            error, "a profile records a run without faults: give --kill-executor to `simulate`");
    for (size_t i = 0; kd_setting_given(settings, "output") && i < config->jobs.workloads.count;
         i++)
        if (!config->jobs.workloads.items[i]->write)
            return KD_FAIL(error, "%s writes no --output", config->jobs.workloads.items[i]->name);
    return true;
}

static enum kd_status run(const struct kd_call *call, struct kd_error *error)
{
    struct kd_live_config config = {0};
    bool is_usage_valid =
        kd_parse_live_config(&config, call, error) && check(&config, &call->settings, error);
    enum kd_status status =
        is_usage_valid ? kd_run_on_engine(&config, call, kd_single_run, kd_spark_single_run, error)
                       : KD_USAGE_ERROR;
    kd_live_config_free(&config);
    return status;
}

const struct kd_command kd_run_command = {
    .name = "run",
    .operands = "WORKLOAD...",
    .summary = "run a job once on a live cluster",
    .details = "Starts executor processes, runs the workload, and reports its time, what the cache "
               "did and the result. Several workloads share the executors' memory.",
    .examples =
        (const char *const[]){"WORKLOAD --policy lru --memory 100%",
                              "WORKLOAD --input web-Google.txt.gz --output result.tsv",
                              "WORKLOAD --memory 8m --storage-level memory_and_disk --json", NULL},
    .declare = declare,
    .run = run,
};
