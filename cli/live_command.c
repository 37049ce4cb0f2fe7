#include "cli/live_command.h"

#include "cli/grid_options.h"
#include "cli/workload_options.h"

static const struct kd_option job_options[] = {
    {"input", KD_OPTION_TEXT, "FILE", NULL,
     "the graph or data; - is standard input; may be repeated (default: generated)"},
    KD_SEED_OPTION,
    {0},
};

static const struct kd_option cluster_options[] = {
    {"partitions", KD_OPTION_INTEGER, "N", "8", "the number of partitions of each dataset", 1,
     KD_MAX_PARTITIONS},
    {"executors", KD_OPTION_INTEGER, "N", "2", "the number of executor processes", 1,
     KD_MAX_EXECUTORS},
    {"cores", KD_OPTION_INTEGER, "N", "1", "the task threads in each executor", 1, KD_MAX_CORES},
    {"storage-level", KD_OPTION_CHOICE, "memory_only|memory_and_disk", "memory_only",
     "whether a block that leaves memory is recomputed, or written to disk"},
    {"shuffle", KD_OPTION_CHOICE, "files|fetch", "files",
     "whether executors read each other's shuffle files, or fetch them over sockets"},
    {"scratch-dir", KD_OPTION_TEXT, "DIR", NULL,
     "the folder for shuffle and spill files (default: TMPDIR)"},
    {"executor-timeout", KD_OPTION_NUMBER, "SECONDS", "10",
     "replace an executor that has been silent for this long", 1, 1e6},
    {"listen", KD_OPTION_TEXT, "HOST:PORT", NULL,
     "start no executors, and wait at this address for those of other machines"},
    {"key", KD_OPTION_TEXT, "FILE", NULL,
     "the key from the `keygen` command, which --listen needs"},
    {"wait", KD_OPTION_NUMBER, "SECONDS", "120",
     "how long --listen waits for the executors to join", 0, 1e6},
    {0},
};

void kd_declare_live_options(struct kd_call *call)
{
    kd_settings_declare(&call->settings, NULL, job_options);
    kd_settings_declare(&call->settings, NULL, kd_scenario_options);
    kd_settings_declare(&call->settings, NULL, kd_report_options);
    kd_settings_declare(&call->settings, "the cluster", cluster_options);
    kd_settings_declare(&call->settings, "each executor's devices (default: this machine's)",
                        kd_device_options);
    kd_settings_declare(&call->settings, "the engine", kd_engine_options);
    kd_policies_declare_options(&call->settings, KD_ENGINE_LIVE);
    kd_declare_workload_options(call);
}

bool kd_parse_live_config(struct kd_live_config *config, const struct kd_call *call,
                          struct kd_error *error)
{
    const struct kd_settings *settings = &call->settings;
    config->cluster = (struct kd_cluster_config){
        .program = call->program,
        .scratch_dir = kd_setting_text(settings, "scratch-dir"),
        .executors = (uint32_t)kd_setting_integer(settings, "executors"),
        .cores = (uint32_t)kd_setting_integer(settings, "cores"),
        .fetches = kd_setting_is(settings, "shuffle", "fetch"),
        .timeout_seconds = kd_setting_number(settings, "executor-timeout"),
        .listen_address = kd_setting_text(settings, "listen"),
        .key_path = kd_setting_text(settings, "key"),
        .wait_seconds = kd_setting_number(settings, "wait"),
    };
    config->workload_settings = settings;
    config->partitions = (uint32_t)kd_setting_integer(settings, "partitions");
    config->level = kd_level_setting(settings);
    config->horizon = kd_horizon_setting(settings);
    config->repeats = kd_setting_integer(settings, "repeat");
    if (kd_setting_given(settings, "listen") != kd_setting_given(settings, "key"))
        return KD_FAIL(error, "--listen and --key go together: the `keygen` command makes a key");
    if (kd_has_own_application(call))
        return kd_parse_parameters(&config->parameters, settings, KD_ENGINE_LIVE, error) &&
               kd_check_engine(config, call, error) &&
               kd_outputs_check(settings, call->operands.items, call->operands.count, error);
    const kd_words *paths = &config->jobs.input_paths;
    return kd_parse_jobs(&config->jobs, call, error) &&
           kd_configurations_make(&config->configurations, &config->jobs, error) &&
           kd_parse_parameters(&config->parameters, settings, KD_ENGINE_LIVE, error) &&
           kd_check_engine(config, call, error) &&
           kd_kills_check_executors(&config->parameters.kills, config->cluster.executors, error) &&
           kd_outputs_check(settings, (const char *const *)paths->items, paths->count, error);
}

enum kd_status kd_run_on_engine(const struct kd_live_config *config, const struct kd_call *call,
                                bool (*measure_live)(struct kd_live *, struct kd_error *),
                                kd_spark_measure_fn *measure_on_spark, struct kd_error *error)
{
    if (kd_wants_spark(call))
        return kd_run_on_spark(config, call, measure_on_spark, error);
    struct kd_live live = {config, call->outputs};
    bool ok = kd_outputs_open(call->outputs, &call->settings, error) &&
              kd_live_open(&live, error) && measure_live(&live, error);
    kd_live_close(&live);
    return kd_status_of(true, ok);
}
