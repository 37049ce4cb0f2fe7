#include "executor/executor.h"
#include "cli/command.h"

static const struct kd_option options[] = {
    {"driver", KD_OPTION_TEXT, "ADDRESS", NULL, "where the driver listens"},
    {"id", KD_OPTION_INTEGER, "N", "0", "this executor's place in the cluster", 0, UINT32_MAX},
    {"folder", KD_OPTION_TEXT, "DIR", NULL, "the cluster's scratch folder"},
    {0},
};

static void declare(struct kd_call *call)
{
    kd_settings_declare(&call->settings, NULL, options);
}

static enum kd_status run(const struct kd_call *call, struct kd_error *error)
{
    struct kd_executor_config config = {
        .workloads = call->workloads,
        .driver_address = kd_setting_text(&call->settings, "driver"),
        .folder = kd_setting_text(&call->settings, "folder"),
        .id = (uint32_t)kd_setting_integer(&call->settings, "id"),
    };
    if (!config.driver_address || !config.folder) {
        kd_error_set(
            error, "an executor needs --driver and --folder: `run` and `compare` start their own");
        return KD_MISUSED;
    }
    return kd_executor_serve(&config, error) ? KD_DONE : KD_FAILED;
}

const struct kd_command kd_executor_command = {
    .name = "executor",
    .summary = "serve a driver (`run` and `compare` start their own)",
    .details = "Runs a driver's tasks until standard input closes.",
    .declare = declare,
    .run = run,
};
