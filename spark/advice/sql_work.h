/* Links the nodes of a log's SQL plans to the stages that ran them, and weighs their work.
 *
 * A log times a whole task, and generated code fuses most of its operators. So a stage's recorded
 * time is divided among its nodes by their rows, and by a typical cost of a row for each operator.
 */
#ifndef KD_SPARK_ADVICE_SQL_WORK_H
#define KD_SPARK_ADVICE_SQL_WORK_H

#include "spark/advice/saving.h"

/* Weights are in seconds of a fast core that has compiled the code. */
struct kd_node_work {
    uint32_t stage; /* or KD_NONE */
    bool is_first;  /* and not a later plan's copy of a node that has run */
    double rows;    /* of its output */
    double weight;
    uint64_t rows_hash; /* of the rows that its subtree reads, filters and joins */
};

struct kd_sql_work {
    const struct kd_application *app;
    const struct kd_sql_plans *plans;
    struct kd_node_work *nodes;
    double *stage_weights;
    uint32_t *scan_of_stage; /* the first scan of a cache that the stage filled, or KD_NONE */
};

struct kd_sql_work kd_sql_work_new(const struct kd_application *app);
void kd_sql_work_free(struct kd_sql_work *self);

/* The weight of computing a column of a Project. */
double kd_column_weight(const struct kd_plan_column *column, double rows);
/* The weights of building a cache, and of reading it. */
double kd_cache_build_weight(double rows, double columns);
double kd_cache_read_weight(double rows, double columns);
/* Returns how many times longer than its weight the stage ran, within what machines differ by. */
double kd_sql_work_slowness(const struct kd_sql_work *self, uint32_t stage);
/* Returns the time that a stage's tasks spend on compiling, whatever their rows. */
double kd_sql_work_warm_up_seconds(const struct kd_sql_work *self, uint32_t stage);

#endif
