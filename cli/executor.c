#include "executor/executor.h"
#include "cli/command.h"

static const struct kd_option options[] = {
    {"driver", KD_OPTION_TEXT, "ADDRESS", NULL, "the HOST:PORT of the driver's --listen"},
    {"key", KD_OPTION_TEXT, "FILE", NULL, "a copy of the driver's"},
    {"listen", KD_OPTION_TEXT, "ADDRESS", NULL,
     "where other executors reach this one (default: any port of the interface that faces the "
     "driver)"},
    {"scratch-dir", KD_OPTION_TEXT, "DIR", NULL, "for its files (default: TMPDIR)"},
    {"wait", KD_OPTION_NUMBER, "SECONDS", "120", "for the driver to answer", 0, 1e6},
    {0},
};

static const struct kd_option child_options[] = {
    {"folder", KD_OPTION_TEXT, "DIR", NULL, "the driver's scratch folder"},
    {"token", KD_OPTION_INTEGER, "N", NULL, "by which the driver knows it", 1, 0x1p64},
    {0},
};

static void declare(struct kd_call *call)
{
    kd_settings_declare(&call->settings, NULL, options);
    kd_settings_declare(&call->settings, "a driver's own children", child_options);
}

static enum kd_status run(const struct kd_call *call, struct kd_error *error)
{
    const struct kd_settings *settings = &call->settings;
    struct kd_executor_config config = {
        .workloads = call->workloads,
        .program = call->program,
        .driver_address = kd_setting_text(settings, "driver"),
        .listen_address = kd_setting_text(settings, "listen"),
        .key_path = kd_setting_text(settings, "key"),
        .scratch_dir = kd_setting_text(settings, "scratch-dir"),
        .wait_seconds = kd_setting_number(settings, "wait"),
        .folder = kd_setting_text(settings, "folder"),
        .token = kd_setting_integer(settings, "token"),
    };
    bool is_usable = (config.driver_address && (config.key_path || config.folder)) ||
                     KD_FAIL(error, "an executor needs --driver and --key");
    return kd_status_of(is_usable, is_usable && kd_executor_serve(&config, error));
}

const struct kd_command kd_executor_command = {
    .name = "executor",
    .summary = "serve a driver on another machine",
    .details =
        "Joins a `run` or `compare` that has --listen, and exits when that ends. It needs the "
        "same program file and key as the driver, and no copy of the input.",
    .examples = (const char *const[]){"--driver 192.168.1.10:7077 --key cluster.key", NULL},
    .declare = declare,
    .run = run,
};
