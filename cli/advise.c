#include "cli/command.h"
#include "cli/report/json.h"
#include "cli/report/publish.h"
#include "simulator/spark/import.h"
#include "simulator/spark/plan_file.h"

static const struct kd_option options[] = {
    {"json", KD_OPTION_FLAG, .help = "print one JSON document in place of the text"},
    {"html", KD_OPTION_TEXT, "FILE", NULL, "write a report with charts, as one offline page"},
    {"profile", KD_OPTION_TEXT, "FILE", NULL, "write the application's profile, to edit or share"},
    {"plan", KD_OPTION_TEXT, "FILE", NULL, "write a plan for the Spark plugin to follow"},
    {"plan-policy", KD_OPTION_CHOICE, "lookahead|ma", "lookahead", "the policy of that plan"},
    KD_SEED_OPTION,
    {0},
};

struct consultation {
    const struct kd_settings *settings;
    kd_words paths; /* the one */
    struct kd_publisher publisher;
    struct kd_output profile;
    struct kd_output plan_file;
    struct kd_application application;
    struct kd_plan plan;
};

static void declare(struct kd_call *call)
{
    kd_settings_declare(&call->settings, NULL, options);
    kd_policies_declare_options(&call->settings);
}

static bool parse(struct consultation *self, const struct kd_call *call, struct kd_error *error)
{
    if (call->operands.count != 1)
        return KD_FAIL(error, "advise takes one Spark event log, or a profile");
    KD_PUSH(self->paths, kd_copy_text(call->operands.items[0]));
    return kd_check_output_paths(self->settings, &self->paths, error);
}

static bool open_outputs(struct consultation *self, struct kd_error *error)
{
    return kd_publisher_open(&self->publisher, self->settings, error) &&
           kd_output_open(&self->profile, kd_setting_text(self->settings, "profile"), error) &&
           kd_output_open(&self->plan_file, kd_setting_text(self->settings, "plan"), error);
}

static bool load(struct consultation *self, struct kd_error *error)
{
    self->plan.dag = &self->application.profile.dag;
    return kd_application_read(&self->application, self->paths.items[0], error) &&
           (kd_plan_extend(&self->plan, error) ||
            KD_FAIL_WITHIN(error, "%s", self->paths.items[0]));
}

static bool write_plan(struct consultation *self, struct kd_error *error)
{
    if (!self->plan_file.file)
        return true;
    const struct kd_policy *policy =
        kd_policy_find(kd_setting_text(self->settings, "plan-policy"), error);
    return kd_plan_file_write(&self->application, policy, self->settings, self->plan_file.file,
                              error)
               ? kd_output_commit(&self->plan_file, error)
               : KD_FAIL_WITHIN(error, "%s", self->paths.items[0]);
}

static bool publish(struct consultation *self, struct kd_error *error)
{
    if (self->profile.file)
        kd_profile_write(&self->application.profile, self->profile.file);
    return kd_output_commit(&self->profile, error);
}

static enum kd_status run(const struct kd_call *call, struct kd_error *error)
{
    struct consultation self = {.settings = &call->settings};
    bool is_usable = parse(&self, call, error);
    bool ok = is_usable && open_outputs(&self, error) && load(&self, error) &&
              write_plan(&self, error) && publish(&self, error);

    kd_plan_free(&self.plan);
    kd_application_free(&self.application);
    kd_output_discard(&self.profile);
    kd_output_discard(&self.plan_file);
    kd_publisher_free(&self.publisher);
    kd_words_free(&self.paths);
    return kd_status_of(is_usable, ok);
}

const struct kd_command kd_advise_command = {
    .name = "advise",
    .operands = "FILE",
    .summary = "tell a Spark application how much memory it needs, and what to persist",
    .details = "Reads a Spark event log, or a profile, and simulates what more memory, another "
               "policy, and each persist or unpersist would save. The largest saving comes first.",
    .examples = (const char *const[]){"/tmp/spark-events/local-1718000000000",
                                      "eventlog_v2_app-0001 --html advice.html", NULL},
    .declare = declare,
    .run = run,
};
