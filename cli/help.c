#include "cli/help.h"

#include "cli/report/table.h"

enum {
    HELP_COLUMN = 30
};

/* A user's program has workloads of its own, for which the built-in examples would not run. */
static void print_example(const struct kd_call *call, const struct kd_command *command,
                          const char *example, FILE *out)
{
    const char *workload = call->workloads[0] ? call->workloads[0]->name : "WORKLOAD";
    bool starts_with_workload = strncmp(example, "WORKLOAD", strlen("WORKLOAD")) == 0;
    fprintf(out, "  %s %s%s%s%s\n", call->name, command->name, *example ? " " : "",
            starts_with_workload ? workload : "",
            starts_with_workload ? example + strlen("WORKLOAD") : example);
}

void kd_help_print_overview(const struct kd_call *call, const struct kd_command *const *commands,
                            FILE *out)
{
    fprintf(out, "A Spark-style block manager, for measuring what a cache policy is worth.\n\n");
    fprintf(out, "Usage: %s COMMAND [OPTION]...\n\nCommands:\n", call->name);
    for (size_t i = 0; commands[i]; i++)
        fprintf(out, "  %-10s %s\n", commands[i]->name, commands[i]->summary);
    fprintf(out, "\nWorkloads:\n");
    for (const struct kd_workload *const *at = call->workloads; *at; at++)
        fprintf(out, "  %-10s %s\n", (*at)->name, (*at)->summary ? (*at)->summary : "");
    fprintf(out, "\nExamples:\n");
    for (size_t i = 0; commands[i]; i++)
        if (commands[i]->examples)
            print_example(call, commands[i], commands[i]->examples[0], out);
    fprintf(out,
            "\n`%s COMMAND --help` lists a command's options, and `%s --version` the version.\n",
            call->name, call->name);
}

void kd_help_print_option(const struct kd_option *option, int indent)
{
    bool has_value = option->kind != KD_OPTION_FLAG;
    int width = printf("%*s--%s%s%s", indent, "", option->name, has_value ? " " : "",
                       has_value ? option->value_name : "");
    if (width + 2 > HELP_COLUMN) {
        putchar('\n');
        width = 0;
    }
    printf("%*s", HELP_COLUMN - width, "");
    kd_bytes help = {0};
    kd_bytes_print(&help, "%s", option->help ? option->help : "");
    if (option->fallback)
        kd_bytes_print(&help, " (default: %s)", option->fallback);
    kd_print_wrapped(stdout, help.items, HELP_COLUMN);
    free(help.items);
}

void kd_help_print_command(const struct kd_call *call, const struct kd_command *command)
{
    printf("Usage: %s %s %s%s[OPTION]...\n\n", call->name, command->name,
           command->operands ? command->operands : "", command->operands ? " " : "");
    kd_print_wrapped(stdout, command->details, 0);
    if (command->examples)
        printf("\nExamples:\n");
    for (const char *const *example = command->examples; example && *example; example++)
        print_example(call, command, *example, stdout);

    const char *group = NULL;
    for (size_t i = 0; i < call->settings.all.count; i++) {
        const struct kd_setting *setting = &call->settings.all.items[i];
        const char *heading = setting->group ? setting->group : "";
        if (!group || strcmp(group, heading) != 0)
            printf("\nOptions%s%s:\n", *heading ? " of " : "", heading);
        group = heading;
        kd_help_print_option(setting->option, 2);
    }
}
