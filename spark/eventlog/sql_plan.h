/* The physical plans of a log's SQL queries, reduced to what tells that two compute the same rows.
 *
 * The optimiser rewrites a DataFrame for each action: it prunes columns, adds null checks, picks a
 * join strategy and numbers attributes afresh. A signature leaves all of that out. */
#ifndef KD_SPARK_EVENTLOG_SQL_PLAN_H
#define KD_SPARK_EVENTLOG_SQL_PLAN_H

#include "base/names.h"

enum kd_sql_operator {
    KD_SQL_WRAPPER, /* code generation, a query stage and the like, which do no work */
    KD_SQL_RANGE,
    KD_SQL_COLUMNAR_SCAN,
    KD_SQL_TEXT_SCAN,
    KD_SQL_PARSING_SCAN, /* JSON, CSV or XML */
    KD_SQL_OTHER_SCAN,   /* an RDD, or a database */
    KD_SQL_CACHE_SCAN,   /* its child is the plan that filled the cache */
    KD_SQL_PROJECT,
    KD_SQL_FILTER,
    KD_SQL_PYTHON,
    KD_SQL_EXCHANGE,
    KD_SQL_BROADCAST,
    KD_SQL_SORT,
    KD_SQL_JOIN,
    KD_SQL_AGGREGATE,
    KD_SQL_WINDOW,
    KD_SQL_WRITE,
    KD_SQL_OTHER,
    KD_SQL_OPERATORS
};

/* An output column of a Project or a scan. */
struct kd_plan_column {
    uint64_t name;        /* a hash */
    uint64_t signature;   /* of its expression */
    uint32_t heavy_calls; /* to hashes, regular expressions, parsers and UDFs */
};

/* Children come before their parent, so a node's subtree runs from `first` up to the node. */
struct kd_plan_node {
    enum kd_sql_operator kind;
    uint32_t first;
    uint32_t parent; /* or KD_NONE */
    uint64_t signature;
    bool is_transparent;  /* it has its child's signature */
    bool counts_rows;     /* `metric_id` counts its output */
    uint32_t metric_id;   /* an accumulator that its tasks update, or KD_NONE */
    uint32_t label;       /* an index into `labels` */
    uint32_t heavy_calls; /* other than in its columns */
    uint32_t first_column;
    uint32_t column_end;
};

/* Starts as all zeros. */
struct kd_sql_plans {
    KD_VECTOR(struct kd_plan_node) nodes;
    KD_VECTOR(struct kd_plan_column) columns;
    struct kd_map last_write; /* by a path's hash: a node. Scans before and after it differ. */
    struct kd_names labels;   /* as EXPLAIN prints the nodes, but without attribute ids */
};

/* Adds the nodes of a "sparkPlanInfo". Returns the path or table that it writes, or NULL. */
char *kd_sql_plans_add(struct kd_sql_plans *self, const char *json);
void kd_sql_plans_free(struct kd_sql_plans *self);

/* Returns whether a node's `metric_id` can be a metric of this name. */
bool kd_is_plan_metric(const char *name);
/* A cached DataFrame's RDD is named by its plan or its table. Returns a short name for it, or NULL
 * if this is the name of any other RDD. */
char *kd_name_of_cached_plan(const char *rdd_name);

#endif
