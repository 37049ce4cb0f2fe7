#include "spark/advice/cache_price.h"

#include <math.h>

#include "spark/advice/sql_work.h"

/* No log times the storing of a block. These are typical: objects are only measured, and kept for
 * the collector to trace, while Java's serialiser and Python's pickler are slow. Their cost goes by
 * records, which the log does not count, so it can be far less. */
static const double OBJECT_SECONDS_PER_BYTE = 3e-9;
static const double SERIALIZED_SECONDS_PER_BYTE = 1.5e-7;
static const double COLUMN_SECONDS_PER_BYTE = 3e-9;
static const struct kd_margin RDD_MARGIN = {0.1, 3};
static const struct kd_margin DATAFRAME_MARGIN = {0.6, 1.4};
static const double MAX_SHARE_OF_STAGE = 0.8;

/* A scan reads past the columns that it does not return, so pruning saves only this much of them.
 */
static const double PRUNED_SHARE_OF_SCAN = 0.6;

static bool has_column(const struct kd_sql_plans *plans, const struct kd_plan_node *node,
                       uint64_t name)
{
    for (uint32_t i = node->first_column; i < node->column_end; i++)
        if (plans->columns.items[i].name == name)
            return true;
    return false;
}

/* A cache holds every column. Without it, Spark would not compute those that the query ignores. */
static double weigh_filling(const struct kd_sql_work *work, uint32_t scan, double *unused_weight)
{
    const struct kd_plan_node *nodes = work->plans->nodes.items;
    const struct kd_plan_node *top = &nodes[scan - 1];
    while (top->kind == KD_SQL_WRAPPER && top->is_transparent)
        top--;
    double rows = work->nodes[scan - 1].rows;
    double scan_weight = top->kind == KD_SQL_PROJECT ? 0 : work->nodes[top - nodes].weight;
    for (uint32_t i = top->first_column; i < top->column_end; i++) {
        const struct kd_plan_column *column = &work->plans->columns.items[i];
        if (!has_column(work->plans, &nodes[scan], column->name))
            *unused_weight +=
                kd_column_weight(column, rows) +
                PRUNED_SHARE_OF_SCAN * scan_weight / (top->column_end - top->first_column);
    }
    uint32_t read_columns = nodes[scan].column_end - nodes[scan].first_column;
    return kd_cache_build_weight(rows, KD_MAX(top->column_end - top->first_column, read_columns));
}

static void price_dataframe(const struct kd_sql_work *work, uint32_t dataset,
                            struct kd_saving *by_task)
{
    const struct kd_application *app = work->app;
    uint32_t stage = app->datasets.items[dataset].first_stage;
    uint32_t scan = work->scan_of_stage[stage];
    double run_seconds = kd_stage_run_seconds(app, stage);
    double build = COLUMN_SECONDS_PER_BYTE * kd_application_dataset_bytes(app, dataset);
    double seconds = build;
    if (scan != KD_NONE) {
        double unused = 0;
        build += weigh_filling(work, scan, &unused);
        double slowness = kd_sql_work_slowness(work, stage);
        double share = (build + unused) / fmax(work->stage_weights[stage] + build, 1e-9);
        seconds = share * run_seconds;
        /* Without the cache, one stage would do the work of two, and warm up once. */
        uint32_t reader = work->nodes[scan].stage;
        if (reader != KD_NONE)
            kd_task_savings_add_stage(
                by_task, app, reader,
                slowness * work->nodes[scan].weight +
                    (reader == stage ? 0 : kd_sql_work_warm_up_seconds(work, reader)),
                DATAFRAME_MARGIN);
    }
    kd_task_savings_add_stage(by_task, app, stage, fmin(seconds, MAX_SHARE_OF_STAGE * run_seconds),
                              DATAFRAME_MARGIN);
}

static void price_rdd(const struct kd_application *app, uint32_t index, struct kd_saving *by_task)
{
    const struct kd_spark_dataset *dataset = &app->datasets.items[index];
    double rate =
        dataset->rdd->is_serialized ? SERIALIZED_SECONDS_PER_BYTE : OBJECT_SECONDS_PER_BYTE;
    double most = MAX_SHARE_OF_STAGE * kd_stage_run_seconds(app, dataset->first_stage);
    kd_task_savings_add_stage(by_task, app, dataset->first_stage,
                              fmin(rate * kd_application_dataset_bytes(app, index), most),
                              RDD_MARGIN);
}

struct kd_saving kd_price_of_caching(const struct kd_application *app, const kd_indices *datasets)
{
    struct kd_sql_work work = kd_sql_work_new(app);
    struct kd_saving *by_task = kd_task_savings_new(app);
    for (size_t i = 0; i < datasets->count; i++) {
        if (app->datasets.items[datasets->items[i]].rdd->is_cached_dataframe)
            price_dataframe(&work, datasets->items[i], by_task);
        else
            price_rdd(app, datasets->items[i], by_task);
    }
    struct kd_saving saving = kd_task_savings_total(by_task, app);
    free(by_task);
    kd_sql_work_free(&work);
    return saving;
}
