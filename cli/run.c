#include "cli/lab.h"
#include "cli/report/text.h"

static const struct kd_option options[] = {
    {"policy", KD_OPTION_TEXT, "NAME", "ma", "see the `policies` command"},
    {"memory", KD_OPTION_TEXT, "SIZE", "unlimited",
     "each executor's block store: 512m, 1.5g, N% of the working set, or unlimited"},
    {"iterations", KD_OPTION_TEXT, "N", NULL, "how many (default: the workload's own)"},
    {"repeat", KD_OPTION_INTEGER, "N", "1", "runs, of which the median is reported", 1, 10000},
    {"output", KD_OPTION_TEXT, "FILE", NULL, "write the whole result"},
    {0},
};

static void declare(struct kd_call *call)
{
    kd_settings_declare(&call->settings, NULL, options);
    kd_lab_declare(call);
}

static bool check_single(const struct kd_lab *lab, struct kd_error *error)
{
    if (lab->axes.policies.count * lab->axes.memories.count * lab->trials.all.count > 1)
        return KD_FAIL(
            error, "`run` takes one --policy, --memory and --iterations: `compare` takes lists");
    const kd_trial *trial = &lab->trials.all.items[0];
    for (size_t i = 0; i < trial->count; i++)
        if (kd_setting_given(&lab->call->settings, "output") && !trial->items[i].workload->write)
            return KD_FAIL(error, "%s writes no --output", trial->items[i].workload->name);
    return true;
}

/* Leaves the last run in `run`. */
static bool measure(struct kd_lab *lab, struct kd_run *run, struct kd_error *error)
{
    struct kd_grid *grid = &lab->results.grids.items[0];
    struct kd_cell cell = {.policy = lab->axes.policies.items[0],
                           .memory = lab->axes.memories.items[0]};
    bool ok = !cell.memory.is_percent || kd_lab_sample(lab, 0, NULL, &(struct kd_sample){0}, error);
    cell.memory_bytes = kd_size_bytes(cell.memory, grid->working_set_bytes);
    while (ok && cell.samples.count < kd_setting_integer(&lab->call->settings, "repeat")) {
        kd_run_free(run);
        ok = kd_lab_run(lab, 0, &cell, run, error);
        KD_PUSH(cell.samples, (struct kd_sample){run->seconds, run->counts});
    }
    grid->policy_count = 1;
    KD_PUSH(grid->cells, cell);
    return ok;
}

static void write_answers(const struct kd_program *program, bool is_whole, FILE *out)
{
    for (struct kd_app *app = program->apps; app < program->apps + program->spec.app_count; app++) {
        const struct kd_workload *workload = app->spec.workload;
        if (!app->result || (!is_whole && !workload->summarise))
            continue;
        if (!is_whole)
            fputc('\n', out);
        if (program->spec.app_count > 1)
            fprintf(out, "# %s %u\n", workload->name, app->lane + 1);
        (is_whole ? workload->write : workload->summarise)(app, app->result, out);
    }
}

static enum kd_status run_once(const struct kd_call *call, struct kd_error *error)
{
    struct kd_lab lab;
    struct kd_run run = {0};
    struct kd_output output = {0};
    bool is_usable = kd_lab_parse(&lab, call, false, error) && check_single(&lab, error);
    bool ok = is_usable &&
              kd_output_open(&output, kd_setting_text(&call->settings, "output"), error) &&
              kd_lab_open(&lab, error) && measure(&lab, &run, error);
    if (ok && lab.publisher.prints_text) {
        kd_print_run(&lab.results.grids.items[0], stdout);
        write_answers(&run.program, false, stdout);
    }
    if (ok && output.file)
        write_answers(&run.program, true, output.file);
    ok = ok && kd_output_commit(&output, error) && kd_publish(&lab.publisher, &lab.results, error);
    kd_output_discard(&output);
    kd_run_free(&run);
    kd_lab_free(&lab);
    return kd_status_of(is_usable, ok);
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
    .run = run_once,
};
