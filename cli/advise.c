#include "spark/advice/advise.h"

#include "cli/command.h"
#include "spark/advice/ranking.h"

static const struct kd_option options[] = {
    {"memory", KD_OPTION_SIZE, "SIZE", NULL,
     "each executor's storage memory in the baseline (default: the log's, or 100% for a profile)"},
    {"before", KD_OPTION_TEXT, "LOG", NULL,
     "the log of a run before a change, to say what the change did"},
    {"history-server", KD_OPTION_TEXT, "URL", NULL,
     "read a History Server's applications, or those whose ids are given; a bearer token comes "
     "from KINDLING_HISTORY_TOKEN"},
    {"timeout", KD_OPTION_INTEGER, "SECONDS", "60", "how long to wait for a stalled History Server",
     1, 86400},
    KD_JSON_OPTION,
    KD_HTML_OPTION,
    {"profile", KD_OPTION_OUTPUT, "FILE", NULL,
     "write the application's profile, to edit or share"},
    {"plan", KD_OPTION_OUTPUT, "FILE", NULL, "write an eviction plan for the Spark plugin"},
    {"plan-policy", KD_OPTION_CHOICE, "lookahead|ma", "lookahead", "the plan's eviction policy"},
    KD_SEED_OPTION,
    {0},
};

static void declare(struct kd_call *call)
{
    kd_settings_declare(&call->settings, NULL, options);
    kd_policies_declare_options(&call->settings, KD_ENGINE_SIMULATOR);
}

static bool check_operands(const struct kd_call *call, struct kd_error *error)
{
    /* The message leaves the address out, since it may hold a password. */
    for (size_t i = 0; i < call->operands.count; i++)
        if (kd_is_http_url(call->operands.items[i]))
            return KD_FAIL(error, "put --history-server before a History Server's address");
    return call->operands.count > 0 || kd_setting_given(&call->settings, "history-server") ||
           KD_FAIL(error, "advise takes Spark event logs, a profile, or --history-server URL");
}

static bool find_sources(struct kd_sources *sources, const struct kd_call *call,
                         struct kd_error *error)
{
    const char *url = kd_setting_text(&call->settings, "history-server");
    if (!url) {
        for (size_t i = 0; i < call->operands.count; i++)
            kd_log_paths_add(&sources->paths, call->operands.items[i]);
        return true;
    }
    sources->server = (struct kd_history_server){
        .token = getenv("KINDLING_HISTORY_TOKEN"),
        .timeout_seconds = (uint32_t)kd_setting_integer(&call->settings, "timeout"),
        .application_ids = call->operands.items,
        .application_count = call->operands.count,
    };
    return kd_history_server_set_url(&sources->server, url, error) ||
           KD_FAIL_WITHIN(error, "--history-server");
}

static bool check_ranking_options(const struct kd_settings *settings, struct kd_error *error)
{
    static const char *const names[] = {"plan", "profile", "before"};
    for (size_t i = 0; i < KD_COUNT(names); i++)
        if (kd_setting_given(settings, names[i]))
            return KD_FAIL(error, "--%s is for one application, not a ranking: name a single log",
                           names[i]);
    return true;
}

static bool check_outputs(const struct kd_settings *settings, const kd_log_paths *paths,
                          const char *before_path, struct kd_error *error)
{
    kd_words files = {0};
    for (size_t i = 0; i < paths->count; i++)
        kd_list_files_of_log(paths->items[i].path, &files);
    if (before_path)
        kd_list_files_of_log(before_path, &files);
    bool ok = kd_outputs_check(settings, (const char *const *)files.items, files.count, error);
    kd_words_free(&files);
    return ok;
}

/* Leaves the configuration's `path` NULL if the applications are to be ranked. */
static bool configure(struct kd_advise_config *config, struct kd_sources *sources,
                      const struct kd_call *call, struct kd_error *error)
{
    const struct kd_settings *settings = &call->settings;
    if (!check_operands(call, error) || !find_sources(sources, call, error))
        return false;
    if (!sources->server.url && call->operands.count == 1 &&
        kd_names_one_log(call->operands.items[0]))
        config->path = call->operands.items[0];
    config->before_path = kd_setting_text(settings, "before");
    config->has_memory = kd_setting_given(settings, "memory");
    config->memory = kd_setting_size(settings, "memory");
    for (size_t i = 0; kd_policies[i]; i++)
        if (kd_policies[i]->sees_dag)
            KD_PUSH(config->policies, (struct kd_policy_config){kd_policies[i], settings});
    return kd_policy_configure(&config->plan_policy, kd_setting_text(settings, "plan-policy"),
                               settings, KD_ENGINE_SIMULATOR, error) &&
           (config->path || check_ranking_options(settings, error)) &&
           check_outputs(settings, &sources->paths, config->before_path, error);
}

static enum kd_status run(const struct kd_call *call, struct kd_error *error)
{
    struct kd_advise_config config = {0};
    struct kd_sources sources = {0};
    bool is_usage_valid = configure(&config, &sources, call, error);
    bool ok = is_usage_valid && kd_outputs_open(call->outputs, &call->settings, error) &&
              (config.path ? kd_advise(&config, call->outputs, error)
                           : kd_rank_applications(&config, &sources, call->outputs, error));
    kd_sources_free(&sources);
    free(config.policies.items);
    return kd_status_of(is_usage_valid, ok);
}

const struct kd_command kd_advise_command = {
    .name = "advise",
    .operands = "LOG...",
    .summary = "find how much memory a Spark application needs, and what it should persist",
    .details =
        "Reads a Spark event log, or a profile, and estimates how much time each change "
        "would save: caching an RDD or a DataFrame, or not caching it, moving a persist or an "
        "unpersist, more memory, or another eviction policy. The largest saving comes first. "
        "Several logs, a folder or zip of them, a pattern or a History Server give a ranking "
        "of the applications.",
    .examples = (const char *const[]){"/tmp/spark-events/local-1718000000000",
                                      "eventlog_v2_app-0001 --html advice.html",
                                      "eventlog_v2_app-0001 eventlog_v2_app-0002 --json", NULL},
    .declare = declare,
    .run = run,
};
