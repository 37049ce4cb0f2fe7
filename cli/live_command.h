/* What the commands `run` and `compare` share. */
#ifndef KD_CLI_LIVE_COMMAND_H
#define KD_CLI_LIVE_COMMAND_H

#include "cli/spark_command.h"
#include "experiment/live.h"

/* Declares the shared options. Call it after declaring the command's own. */
void kd_declare_live_options(struct kd_call *call);
/* Set `config->jobs.separates_inputs` first. Free the configuration even after a failure. */
bool kd_parse_live_config(struct kd_live_config *config, const struct kd_call *call,
                          struct kd_error *error);
/* Opens the outputs and the chosen engine, and measures with that engine's function. */
enum kd_status kd_run_on_engine(const struct kd_live_config *config, const struct kd_call *call,
                                bool (*measure_live)(struct kd_live *, struct kd_error *),
                                kd_spark_measure_fn *measure_on_spark, struct kd_error *error);

#endif
