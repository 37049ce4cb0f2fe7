#include "spark/advice/sql_work.h"

#include <math.h>
#include <xxhash.h>

/* Only the ratios of these costs matter, except for a cache that does not exist yet. A scan's cost
 * is for a row of its output, and any other's for a row of its input. */
static const double nanoseconds_per_row[KD_SQL_OPERATORS] = {
    [KD_SQL_RANGE] = 5,          [KD_SQL_COLUMNAR_SCAN] = 10, [KD_SQL_TEXT_SCAN] = 150,
    [KD_SQL_PARSING_SCAN] = 800, [KD_SQL_OTHER_SCAN] = 1000,  [KD_SQL_FILTER] = 10,
    [KD_SQL_PYTHON] = 10000,     [KD_SQL_EXCHANGE] = 150,     [KD_SQL_SORT] = 150,
    [KD_SQL_JOIN] = 60,          [KD_SQL_AGGREGATE] = 40,     [KD_SQL_WINDOW] = 300,
    [KD_SQL_WRITE] = 500,        [KD_SQL_OTHER] = 50,
};
static const double HEAVY_CALL_NANOSECONDS = 500;
static const double READ_VALUE_NANOSECONDS = 10;
static const double CACHE_VALUE_NANOSECONDS = 60;
static const double WARM_UP_SECONDS = 0.1; /* for each slot */
static const double MAX_SLOWNESS = 3;

double kd_column_weight(const struct kd_plan_column *column, double rows)
{
    return 1e-9 * rows * column->heavy_calls * HEAVY_CALL_NANOSECONDS;
}

double kd_cache_build_weight(double rows, double columns)
{
    return 1e-9 * rows * columns * CACHE_VALUE_NANOSECONDS;
}

double kd_cache_read_weight(double rows, double columns)
{
    return 1e-9 * rows * columns * READ_VALUE_NANOSECONDS;
}

double kd_sql_work_slowness(const struct kd_sql_work *self, uint32_t stage)
{
    double ratio = kd_stage_run_seconds(self->app, stage) / fmax(self->stage_weights[stage], 1e-9);
    return fmin(fmax(ratio, 1), MAX_SLOWNESS);
}

double kd_sql_work_warm_up_seconds(const struct kd_sql_work *self, uint32_t stage)
{
    return WARM_UP_SECONDS * self->app->timeline.stages[stage].slots *
           kd_sql_work_slowness(self, stage);
}

/* ---- Stages and rows ---- */

static bool ends_stage(const struct kd_plan_node *node)
{
    return node->kind == KD_SQL_EXCHANGE || node->kind == KD_SQL_BROADCAST;
}

/* A node without a metric that its tasks updated ran with its last child, unless that is in an
 * earlier stage. */
static void link_upwards(struct kd_sql_work *self, uint32_t index, bool *is_metric_seen)
{
    const struct kd_log *log = &self->app->log;
    const struct kd_plan_node *node = &self->plans->nodes.items[index];
    struct kd_node_work *work = &self->nodes[index];
    bool has_input = index > node->first && node->kind != KD_SQL_CACHE_SCAN;
    *work = has_input ? self->nodes[index - 1] : (struct kd_node_work){KD_NONE};
    if (has_input && ends_stage(&node[-1]))
        work->stage = KD_NONE;
    uint32_t metric = kd_map_get(&log->metric_of_id, node->metric_id);
    if (metric == KD_NONE)
        return;
    work->stage = log->metrics.items[metric].stage;
    work->rows = node->counts_rows ? log->metrics.items[metric].value : work->rows;
    work->is_first = !is_metric_seen[metric];
    is_metric_seen[metric] = true;
}

static void link_downwards(struct kd_sql_work *self, uint32_t index)
{
    const struct kd_plan_node *node = &self->plans->nodes.items[index];
    struct kd_node_work *work = &self->nodes[index];
    if (work->stage != KD_NONE || node->parent == KD_NONE || node->counts_rows ||
        ends_stage(node) || self->plans->nodes.items[node->parent].kind == KD_SQL_CACHE_SCAN)
        return;
    work->stage = self->nodes[node->parent].stage;
    work->is_first = self->nodes[node->parent].is_first;
}

/* An aggregate can give the same number of rows from different input. A filter that drops no row
 * may be a check that only one plan has. */
static void hash_rows(struct kd_sql_work *self, uint32_t index)
{
    const struct kd_plan_node *nodes = self->plans->nodes.items;
    const struct kd_plan_node *node = &nodes[index];
    struct kd_node_work *work = &self->nodes[index];
    bool is_leaf = index == node->first || node->kind == KD_SQL_CACHE_SCAN;
    work->rows_hash = 0;
    for (uint32_t end = index; !is_leaf && end > node->first; end = nodes[end - 1].first)
        work->rows_hash += self->nodes[end - 1].rows_hash;
    if (is_leaf || node->kind == KD_SQL_JOIN ||
        (node->kind == KD_SQL_FILTER && work->rows != work[-1].rows))
        work->rows_hash = XXH3_64bits_withSeed(&work->rows, sizeof work->rows, work->rows_hash);
}

/* ---- Weights ---- */

static bool has_hits(const struct kd_application *app, uint32_t stage)
{
    struct kd_span tasks = app->timeline.stages[stage].tasks;
    if (tasks.first == tasks.end)
        return false;
    const size_t *range = &app->accesses.first.items[app->timeline.by_stage[tasks.first]];
    for (size_t i = range[0]; i < range[1]; i++)
        if (kd_is_hit(&app->accesses.all.items[i]))
            return true;
    return false;
}

static double weigh(const struct kd_sql_work *self, uint32_t index)
{
    const struct kd_plan_node *nodes = self->plans->nodes.items;
    const struct kd_plan_node *node = &nodes[index];
    double rows = self->nodes[index].rows;
    double columns = node->column_end - node->first_column;
    /* An RDD that is persisted, as a local checkpoint is, costs as little as any other cache. */
    if (node->kind == KD_SQL_CACHE_SCAN ||
        (node->kind == KD_SQL_OTHER_SCAN && has_hits(self->app, self->nodes[index].stage)))
        return kd_cache_read_weight(rows, columns);
    double input_rows = index == node->first ? rows : 0;
    for (uint32_t end = index; end > node->first; end = nodes[end - 1].first)
        input_rows += self->nodes[end - 1].rows;
    double nanoseconds =
        nanoseconds_per_row[node->kind] + node->heavy_calls * HEAVY_CALL_NANOSECONDS;
    if (node->kind == KD_SQL_COLUMNAR_SCAN)
        nanoseconds += 2 * columns * READ_VALUE_NANOSECONDS;
    double weight = 1e-9 * input_rows * nanoseconds;
    for (uint32_t i = node->first_column; i < node->column_end; i++)
        weight += kd_column_weight(&self->plans->columns.items[i], rows);
    return weight;
}

struct kd_sql_work kd_sql_work_new(const struct kd_application *app)
{
    uint32_t count = (uint32_t)app->log.plans.nodes.count;
    struct kd_sql_work self = {app, &app->log.plans, kd_alloc(count, sizeof *self.nodes),
                               kd_alloc_zeroed(app->stages.count, sizeof(double))};
    bool *is_metric_seen = kd_alloc_zeroed(app->log.metrics.count, sizeof *is_metric_seen);
    for (uint32_t i = 0; i < count; i++)
        link_upwards(&self, i, is_metric_seen);
    free(is_metric_seen);
    self.scan_of_stage = kd_alloc(app->stages.count, sizeof *self.scan_of_stage);
    memset(self.scan_of_stage, 0xff, app->stages.count * sizeof *self.scan_of_stage);
    for (uint32_t i = count; i-- > 0;) {
        const struct kd_plan_node *node = &self.plans->nodes.items[i];
        link_downwards(&self, i);
        if (node->kind == KD_SQL_CACHE_SCAN && node->first < i &&
            self.nodes[i - 1].stage != KD_NONE)
            self.scan_of_stage[self.nodes[i - 1].stage] = i;
    }
    for (uint32_t i = 0; i < count; i++) {
        struct kd_node_work *work = &self.nodes[i];
        hash_rows(&self, i);
        work->is_first &= work->stage != KD_NONE;
        work->weight = work->is_first ? weigh(&self, i) : 0;
        if (work->is_first)
            self.stage_weights[work->stage] += work->weight;
    }
    return self;
}

void kd_sql_work_free(struct kd_sql_work *self)
{
    free(self->nodes);
    free(self->stage_weights);
    free(self->scan_of_stage);
}
