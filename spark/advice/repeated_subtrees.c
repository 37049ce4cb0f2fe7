#include "spark/advice/repeated_subtrees.h"

#include <math.h>
#include <xxhash.h>

/* The same work varies by this much from one run to the next. More is warming up, or other work. */
static const double MAX_VARIATION = 1.25;

uint32_t kd_next_in_subtree(const struct kd_sql_plans *plans, uint32_t root, uint32_t node)
{
    const struct kd_plan_node *nodes = plans->nodes.items;
    uint32_t end = nodes[node].kind == KD_SQL_CACHE_SCAN ? nodes[node].first : node;
    return end > nodes[root].first ? end - 1 : KD_NONE;
}

/* Returns the nearest node above that is of this kind or changes the rows, or KD_NONE. */
static uint32_t find_above(const struct kd_sql_plans *plans, uint32_t node,
                           enum kd_sql_operator kind)
{
    const struct kd_plan_node *nodes = plans->nodes.items;
    do
        node = nodes[node].parent;
    while (node != KD_NONE && nodes[node].kind != kind && nodes[node].is_transparent);
    return node != KD_NONE && nodes[node].kind == kind ? node : KD_NONE;
}

static bool can_be_cached(const struct kd_sql_work *work, uint32_t index)
{
    const struct kd_application *app = work->app;
    const struct kd_plan_node *node = &work->plans->nodes.items[index];
    return work->nodes[index].is_first && !node->is_transparent && node->kind != KD_SQL_WRAPPER &&
           node->kind != KD_SQL_CACHE_SCAN && node->kind != KD_SQL_WRITE &&
           !app->actions.items[app->stages.items[work->nodes[index].stage].action].is_in_library;
}

/* Each batch of a stream has other data behind the same plan. */
static uint64_t key_of(const struct kd_sql_work *work, uint32_t index)
{
    const struct kd_log *log = &work->app->log;
    const struct kd_node_work *node = &work->nodes[index];
    uint32_t job = log->stages.items[node->stage].job;
    uint64_t parts[] = {work->plans->nodes.items[index].signature, node->rows_hash,
                        job == KD_NONE ? 0 : log->jobs.items[job].batch};
    return XXH3_64bits_withSeed(&node->rows, sizeof node->rows, XXH3_64bits(parts, sizeof parts));
}

static int compare_runs(const void *left, const void *right)
{
    const struct kd_subtree_run *a = left;
    const struct kd_subtree_run *b = right;
    if (a->last_stage != b->last_stage)
        return a->last_stage < b->last_stage ? -1 : 1;
    return a->root < b->root ? -1 : 1;
}

/* The columns that a run uses are those of the Project above it, or else the subtree's own. */
static const struct kd_plan_node *columns_of(const struct kd_sql_plans *plans, uint32_t root)
{
    uint32_t node = find_above(plans, root, KD_SQL_PROJECT);
    if (node != KD_NONE)
        return &plans->nodes.items[node];
    const struct kd_plan_node *below = &plans->nodes.items[root];
    while (below->first_column == below->column_end &&
           below > &plans->nodes.items[plans->nodes.items[root].first])
        below--;
    return below;
}

/* Counts the runs that have each column's name, and each heavy column's expression. */
static void count_columns(const struct kd_sql_plans *plans, struct kd_repeated_subtree *subtree,
                          struct kd_map *runs_with_expression)
{
    struct kd_map names = {0};
    for (size_t r = 0; r < subtree->runs.count; r++) {
        const struct kd_plan_node *node = columns_of(plans, subtree->runs.items[r].root);
        for (uint32_t i = node->first_column; i < node->column_end; i++) {
            const struct kd_plan_column *column = &plans->columns.items[i];
            uint32_t runs = kd_map_get(runs_with_expression, column->signature);
            kd_map_add(&names, column->name);
            if (column->heavy_calls > 0)
                kd_map_put(runs_with_expression, column->signature, runs == KD_NONE ? 1 : runs + 1);
        }
    }
    subtree->columns = (double)KD_MAX(names.count, 1);
    kd_map_free(&names);
}

static double weigh_run(const struct kd_sql_work *work, struct kd_repeated_subtree *subtree,
                        const struct kd_subtree_run *run, const struct kd_map *runs_with_expression)
{
    const struct kd_sql_plans *plans = work->plans;
    double weight = 0;
    for (uint32_t i = run->root; i != KD_NONE; i = kd_next_in_subtree(plans, run->root, i))
        weight += work->nodes[i].stage == run->last_stage ? work->nodes[i].weight : 0;
    uint32_t project = find_above(plans, run->root, KD_SQL_PROJECT);
    if (project == KD_NONE || work->nodes[project].stage != run->last_stage)
        return weight;
    for (uint32_t i = plans->nodes.items[project].first_column;
         i < plans->nodes.items[project].column_end; i++) {
        const struct kd_plan_column *column = &plans->columns.items[i];
        if (column->heavy_calls > 0 && kd_map_get(runs_with_expression, column->signature) > 1) {
            weight += kd_column_weight(column, work->nodes[project].rows);
            subtree->project = project;
        }
    }
    return weight;
}

/* The fastest run bounds the others, since they all did the same work. */
static void time_runs(const struct kd_sql_work *work, struct kd_repeated_subtree *subtree)
{
    struct kd_map runs_with_expression = {0};
    subtree->project = KD_NONE;
    count_columns(work->plans, subtree, &runs_with_expression);
    double least_slowness = INFINITY;
    for (size_t i = 0; i < subtree->runs.count; i++) {
        uint32_t stage = subtree->runs.items[i].last_stage;
        least_slowness = fmin(least_slowness, kd_stage_run_seconds(work->app, stage) /
                                                  fmax(work->stage_weights[stage], 1e-9));
    }
    for (size_t i = 0; i < subtree->runs.count; i++) {
        struct kd_subtree_run *run = &subtree->runs.items[i];
        double slowness = kd_stage_run_seconds(work->app, run->last_stage) /
                          fmax(work->stage_weights[run->last_stage], 1e-9);
        run->last_stage_seconds = weigh_run(work, subtree, run, &runs_with_expression) *
                                  fmin(slowness, MAX_VARIATION * least_slowness);
    }
    kd_map_free(&runs_with_expression);
}

kd_repeated_subtrees kd_find_repeated_subtrees(const struct kd_sql_work *work)
{
    const struct kd_sql_plans *plans = work->plans;
    kd_repeated_subtrees all = {0};
    struct kd_map index_of_key = {0};
    for (uint32_t i = 0; i < plans->nodes.count; i++) {
        if (!can_be_cached(work, i))
            continue;
        uint32_t index = kd_map_add(&index_of_key, key_of(work, i));
        KD_EXTEND(all, (size_t)index + 1, 0);
        bool fills_cache = find_above(plans, i, KD_SQL_CACHE_SCAN) != KD_NONE;
        KD_PUSH(all.items[index].runs,
                (struct kd_subtree_run){i, work->nodes[i].stage, 0, fills_cache});
    }
    kd_map_free(&index_of_key);
    size_t repeated = 0;
    for (size_t i = 0; i < all.count; i++) {
        struct kd_repeated_subtree subtree = all.items[i];
        if (subtree.runs.count < 2) {
            free(subtree.runs.items);
            continue;
        }
        qsort(subtree.runs.items, subtree.runs.count, sizeof *subtree.runs.items, compare_runs);
        time_runs(work, &subtree);
        all.items[repeated++] = subtree;
    }
    all.count = repeated;
    return all;
}

void kd_repeated_subtrees_free(kd_repeated_subtrees *self)
{
    for (size_t i = 0; i < self->count; i++)
        free(self->items[i].runs.items);
    free(self->items);
}
