/* Weakly connected components, each labelled with its least id. Like GraphX, it unpersists each
 * iteration's labels once the next are there. */
#include "workloads/relaxation.h"
#include "workloads/vertices.h"
#include "workloads/workloads.h"

static void label_each_as_itself(struct kd_task *task)
{
    size_t count = kd_links_of(&task->parents[0]).vertex_count;
    double *labels = kd_task_output(task, KD_LEAST, count, sizeof *labels);
    double *news = kd_task_output(task, KD_NEWS, count, sizeof *news);
    for (size_t i = 0; i < count; i++)
        labels[i] = news[i] = kd_vertex_nth(task, i);
}

static const struct kd_operator start = {"wcc.start", label_each_as_itself};

static void define(struct kd_app *app)
{
    struct kd_dataset *links = kd_links_dataset(app, KD_LINKS_EITHER_WAY);
    kd_relax(app, (struct kd_relaxation){"labels", links, kd_narrow(links, &start, "labels[0]"),
                                         .tidies_up = true});
}

const struct kd_workload kd_wcc = {
    .name = "wcc",
    .summary = "finds a graph's weakly connected components",
    .operators = (const struct kd_operator *const[]){&start, KD_RELAXATION_OPERATORS, NULL},
    .reader = &kd_graph_reader,
    .define = define,
    .summarise = kd_summarise_labels,
    .write = kd_write_labels,
};
