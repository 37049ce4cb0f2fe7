/* PageRank as LDBC Graphalytics defines it, in the DAG that Spark programmers know:
 *
 *     edges => links -> ranks[0];   (links, ranks[i-1]) -> contributions[i] => ranks[i]
 */
#include <math.h>
#include <string.h>

#include "workloads/links.h"
#include "workloads/vertices.h"
#include "workloads/workloads.h"

enum {
    DEFAULT_ITERATIONS = 10,
    MAX_ITERATIONS_TO_CONVERGE = 10000
};

static const struct kd_option options[] = {
    {"damping", KD_OPTION_NUMBER, "D", "0.85", "the chance of following a link", 0, 1},
    {"tolerance", KD_OPTION_NUMBER, "T", NULL,
     "stop once the ranks change by at most T in all; a job for each iteration", 1e-14, 2},
    {"persist", KD_OPTION_CHOICE, "all|links", "all", "which datasets are cached"},
    {0},
};

struct parameters {
    struct kd_graph graph;
    double damping;
};

/* ---- Operators ---- */

static void start_ranks(struct kd_task *task)
{
    const struct parameters *parameters = task->broadcast;
    size_t count = kd_links_of(&task->parents[0]).vertex_count;
    double *ranks = kd_task_output(task, 0, count, sizeof *ranks);
    for (size_t i = 0; i < count; i++)
        ranks[i] = 1.0 / parameters->graph.vertex_count;
}

/* A value that is not negative, or 0 if `is_cleared` is 1. Groups end too irregularly for a branch
 * to be predicted, and a minimum is one instruction. */
static double unless(uint32_t is_cleared, double value)
{
    static const double ceilings[] = {INFINITY, 0};
    double ceiling = ceilings[is_cleared];
    return value < ceiling ? value : ceiling;
}

/* A place in the links, and in the sums of their groups. */
struct adder {
    const uint32_t *source;
    double *group;
    double sum;
};

static inline void add_next(struct adder *self, const double *shares)
{
    uint32_t source = *self->source++;
    uint32_t is_last = source / KD_LAST_SOURCE;
    *self->group = self->sum += shares[source % KD_LAST_SOURCE];
    self->group += is_last;
    self->sum = unless(is_last, self->sum);
}

/* Each addition waits for the one before, so the two halves of the links go side by side. */
static void sum_groups(struct kd_task *task, const struct kd_links *links, const double *shares)
{
    double *sums = kd_task_output(task, KD_VALUES, links->target_count, sizeof *sums);
    const uint32_t *middle = links->sources + links->edge_count / 2;
    const uint32_t *end = links->sources + links->edge_count;
    while (middle > links->sources && middle[-1] < KD_LAST_SOURCE)
        middle--;
    uint32_t groups_before = 0;
    for (const uint32_t *source = links->sources; source < middle; source++)
        groups_before += *source / KD_LAST_SOURCE;

    struct adder front = {links->sources, sums};
    struct adder back = {middle, sums + groups_before};
    while (front.source < middle) {
        add_next(&front, shares);
        add_next(&back, shares);
    }
    while (back.source < end)
        add_next(&back, shares);
}

static void contribute(struct kd_task *task)
{
    struct kd_links links = kd_links_of(&task->parents[0]);
    const double *ranks = task->parents[1].arrays[0].items;
    double *shares = kd_task_scratch(task, links.vertex_count, sizeof *shares);
    double sunk = 0;
    for (size_t i = 0; i < links.vertex_count; i++) {
        uint32_t degree = links.out_degrees[i];
        shares[i] = ranks[i] / (degree + !degree);
        sunk += unless(degree > 0, ranks[i]);
    }
    *(double *)kd_task_output(task, KD_TO_ALL, 1, sizeof sunk) = sunk;
    for (size_t array = 0; array < KD_AFTER_TARGETS; array++)
        kd_task_copy(task, array, task->parents[0].arrays[array]);
    sum_groups(task, &links, shares);
}

/* Reads the targets as they are packed, which saves a pass. */
static void add_piece(const struct kd_partition *piece, uint32_t first_vertex, double *ranks)
{
    const struct kd_target_run *runs = piece->arrays[KD_TARGET_RUNS].items;
    const uint8_t *gaps = piece->arrays[KD_TARGET_GAPS].items;
    const double *sums = piece->arrays[KD_VALUES].items;
    for (size_t r = 0, i = 0; r < kd_targets_run_count(piece); r++) {
        double *rank = &ranks[runs[r].first - first_vertex];
        for (size_t end = i + runs[r].count; i < end; i++) {
            rank += gaps[i];
            *rank += sums[i];
        }
    }
}

static void sum_contributions(struct kd_task *task)
{
    const struct parameters *parameters = task->broadcast;
    const struct kd_graph *graph = &parameters->graph;
    size_t count = kd_graph_vertices_in(graph, task->partition);
    uint32_t first_vertex = task->partition << graph->local_bits;
    double *ranks = kd_task_output(task, 0, count, sizeof *ranks);
    memset(ranks, 0, count * sizeof *ranks);
    double sunk = 0;
    for (uint32_t p = 0; p < task->partitions; p++) {
        add_piece(&task->pieces[p], first_vertex, ranks);
        sunk += *(const double *)task->pieces[p].arrays[KD_TO_ALL].items;
    }
    double damping = parameters->damping;
    double base = (1 - damping + damping * sunk) / graph->vertex_count;
    for (size_t i = 0; i < count; i++)
        ranks[i] = base + damping * ranks[i];
}

static void measure_change(struct kd_task *task)
{
    const double *ranks = task->parents[0].arrays[0].items;
    const double *previous = task->parents[1].arrays[0].items;
    double change = 0;
    for (size_t i = 0; i < task->parents[0].arrays[0].size_bytes / sizeof *ranks; i++)
        change += fabs(ranks[i] - previous[i]);
    *(double *)kd_task_output(task, 0, 1, sizeof change) = change;
}

static const struct kd_operator start = {"pagerank.start", start_ranks};
static const struct kd_operator spread = {"pagerank.contribute", contribute};
static const struct kd_operator gather = {"pagerank.sum", sum_contributions, kd_messages_split};
static const struct kd_operator compare = {"pagerank.change", measure_change};

/* ---- Jobs ---- */

struct loop {
    struct parameters parameters;
    bool persists_all;
    struct kd_dataset *links;
    struct kd_dataset *ranks;
    uint32_t iteration;
    uint32_t iterations; /* 0 for as many as it takes */
};

static struct kd_dataset *prepare(const struct loop *loop, struct kd_dataset *dataset)
{
    kd_broadcast(dataset, &loop->parameters, sizeof loop->parameters);
    if (loop->persists_all)
        kd_persist(dataset);
    return dataset;
}

static void iterate(struct loop *loop)
{
    uint32_t i = ++loop->iteration;
    struct kd_dataset *contributions = kd_narrow(loop->links, &spread, "contributions[%u]", i);
    kd_join(contributions, loop->ranks);
    loop->ranks = prepare(loop, kd_wide(prepare(loop, contributions), &gather, "ranks[%u]", i));
}

static kd_action_fn stop_or_go_on;

static void iterate_and_measure(struct loop *loop)
{
    struct kd_dataset *previous = loop->ranks;
    iterate(loop);
    struct kd_dataset *change = kd_narrow(loop->ranks, &compare, "change[%u]", loop->iteration);
    kd_join(change, previous);
    kd_action(change, stop_or_go_on, loop);
    kd_release(previous);
    kd_hold(loop->ranks);
}

static void stop_or_go_on(struct kd_app *app, const struct kd_partition *changes, void *context)
{
    struct loop *loop = context;
    double change = 0;
    for (uint32_t p = 0; p < kd_app_partitions(app); p++)
        change += *(const double *)changes[p].arrays[0].items;
    bool has_converged = change <= kd_setting_number(kd_app_settings(app), "tolerance");
    if (has_converged || loop->iteration == loop->iterations) {
        kd_app_note(app, "%s after iteration %u, which changed the ranks by %.3g",
                    has_converged ? "Converged" : "Not converged", loop->iteration, change);
        kd_result(loop->ranks);
    } else if (!loop->iterations && loop->iteration == MAX_ITERATIONS_TO_CONVERGE) {
        kd_app_fail(app,
                    "the ranks still change by %.3g after %u iterations: raise --tolerance, "
                    "or set --iterations",
                    change, loop->iteration);
    } else {
        iterate_and_measure(loop);
    }
}

static void define(struct kd_app *app)
{
    const struct kd_settings *settings = kd_app_settings(app);
    bool converges = kd_setting_given(settings, "tolerance");
    struct loop *loop = kd_app_alloc(app, sizeof *loop);
    *loop = (struct loop){
        .parameters = {*kd_app_graph(app), kd_setting_number(settings, "damping")},
        .persists_all = kd_setting_is(settings, "persist", "all"),
        .links = kd_links_dataset(app, KD_LINKS_OUT),
        .iterations = kd_app_iterations(app, converges ? 0 : DEFAULT_ITERATIONS),
    };
    loop->ranks = prepare(loop, kd_narrow(loop->links, &start, "ranks[0]"));
    if (converges) {
        kd_hold(loop->links);
        iterate_and_measure(loop);
        return;
    }
    while (loop->iteration < loop->iterations)
        iterate(loop);
    kd_result(loop->ranks);
}

static void summarise(struct kd_app *app, const struct kd_partition *result, FILE *out)
{
    fputs("The highest ranks:\n", out);
    kd_write_highest(app, kd_vertex_values(app, result), out);
}

const struct kd_workload kd_pagerank = {
    .name = "pagerank",
    .summary = "ranks a graph's vertices; 10 iterations",
    .options = options,
    .operators = (const struct kd_operator *const[]){&kd_links_operator, &start, &spread, &gather,
                                                     &compare, NULL},
    .reader = &kd_graph_reader,
    .define = define,
    .summarise = summarise,
    .write = kd_write_values,
};
