#include "cli/command.h"
#include "cli/grid_options.h"
#include "experiment/simulated.h"
#include "spark/eventlog/import.h"
#include "spark/sources/zip.h"

static const struct kd_option options[] = {
    {"executors", KD_OPTION_INTEGER_LIST, "N,...", NULL,
     "the number of executors (default: the profile's, or 1)", 1, KD_MAX_SIMULATED_EXECUTORS},
    {"cores", KD_OPTION_INTEGER_LIST, "N,...", NULL,
     "the cores of each executor (default: the profile's, or 1)", 1, KD_MAX_SIMULATED_CORES},
    {"storage-level", KD_OPTION_CHOICE, "memory_only|memory_and_disk", NULL,
     "the level of every persisted dataset (default: the profile's)"},
    {"scale", KD_OPTION_NUMBER, "X", "1", "multiply the data, and the time that it takes, by X",
     1e-9, 1e15},
    {"partitions", KD_OPTION_INTEGER, "N", NULL,
     "cut the widest dataset into N partitions, and the others in proportion", 1,
     KD_MAX_SIMULATED_PARTITIONS},
    {"unroll", KD_OPTION_FLAG, .help = "as in Spark, blocks take room while they are built"},
    {"restart-seconds", KD_OPTION_NUMBER, "S", "0",
     "the time that it takes to replace a killed executor", 0, 1e9},
    KD_SEED_OPTION,
    {0},
};

static void declare(struct kd_call *call)
{
    kd_settings_declare(&call->settings, NULL, kd_grid_options);
    kd_settings_declare(&call->settings, NULL, options);
    kd_settings_declare(&call->settings, NULL, kd_scenario_options);
    kd_settings_declare(&call->settings, NULL, kd_report_options);
    kd_settings_declare(&call->settings, "each executor's devices (default: the profile's)",
                        kd_device_options);
    kd_policies_declare_options(&call->settings, KD_ENGINE_SIMULATOR);
}

/* The search for the optimum models neither faults nor Spark's own order of work. */
static bool check_search(const struct kd_simulated_config *config, struct kd_error *error)
{
    const struct kd_parameters *parameters = &config->parameters;
    bool changes_rules = parameters->has_locality || config->unrolls || parameters->kills.count > 0;
    for (size_t i = 0; changes_rules && i < parameters->policies.count; i++)
        if (parameters->policies.items[i].type->needs_search)
            return KD_FAIL(error, "%s is not defined with --locality, --unroll or --kill-executor",
                           parameters->policies.items[i].type->name);
    return true;
}

static bool parse(struct kd_simulated_config *config, const struct kd_call *call,
                  struct kd_error *error)
{
    const struct kd_settings *settings = &call->settings;
    *config = (struct kd_simulated_config){
        .executors = kd_setting_integers(settings, "executors"),
        .cores = kd_setting_integers(settings, "cores"),
        .restart_seconds = kd_setting_number(settings, "restart-seconds"),
        .unrolls = kd_setting_given(settings, "unroll"),
        .level = kd_level_setting(settings),
        .scale = kd_setting_number(settings, "scale"),
        .partitions = kd_setting_given(settings, "partitions")
                          ? (uint32_t)kd_setting_integer(settings, "partitions")
                          : 0,
        .sets_horizon = kd_setting_given(settings, "horizon"),
        .horizon = kd_horizon_setting(settings),
    };
    if (call->operands.count != 1)
        return KD_FAIL(
            error, "simulate takes one file: a Spark event log, or what `run --profile` writes");
    return kd_parse_parameters(&config->parameters, settings, KD_ENGINE_SIMULATOR, error) &&
           check_search(config, error) &&
           kd_outputs_check(settings, call->operands.items, 1, error);
}

static bool simulate(const struct kd_simulated_config *config, const char *path,
                     const struct kd_outputs *outputs, struct kd_error *error)
{
    struct kd_application application = {0};
    struct kd_zip *zip = NULL;
    const char *log = kd_unpack_if_zip(path, &zip, error);
    bool ok = log && kd_application_read(&application, log, error);
    kd_zip_close(zip);
    struct kd_simulated_job job = {path, &application.profile, &application.notes,
                                   application.is_spark};
    ok = ok && kd_simulate_grids(config, &job, outputs, error);
    kd_application_free(&application);
    return ok;
}

static enum kd_status run(const struct kd_call *call, struct kd_error *error)
{
    struct kd_simulated_config config;
    bool is_usage_valid = parse(&config, call, error);
    bool ok = is_usage_valid && kd_outputs_open(call->outputs, &call->settings, error) &&
              simulate(&config, call->operands.items[0], call->outputs, error);
    kd_parameters_free(&config.parameters);
    return kd_status_of(is_usage_valid, ok);
}

const struct kd_command kd_simulate_command = {
    .name = "simulate",
    .operands = "FILE",
    .summary = "simulate a recorded or hand-written job on a virtual clock",
    .details =
        "Simulates a profile or a Spark event log with the live cluster's own block manager, "
        "for every policy, memory size and cluster that is listed. With `optimal` among the "
        "policies, the table shows how far each is from the best possible.",
    .examples = (const char *const[]){"examples/pagerank.json --policy lru,ma,lookahead,optimal",
                                      "job.json --executors 2,4,8 --cores 4 --memory 1g,2g",
                                      "job.json --policy ma --memory 75% --explain", NULL},
    .declare = declare,
    .run = run,
};
