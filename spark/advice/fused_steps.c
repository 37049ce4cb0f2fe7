#include "spark/advice/fused_steps.h"

static kd_indices python_children_of(const struct kd_application *app, const kd_indices *parents)
{
    const struct kd_dag *dag = &app->profile.dag;
    struct kd_map is_parent = {0};
    kd_indices children = {0};
    for (size_t i = 0; i < parents->count; i++)
        kd_map_add(&is_parent, parents->items[i]);
    for (size_t i = 0; i < dag->edges.count; i++) {
        const struct kd_dag_edge *edge = &dag->edges.items[i];
        if (kd_map_get(&is_parent, edge->parent) != KD_NONE &&
            strcmp(app->datasets.items[edge->child].rdd->name, "PythonRDD") == 0)
            KD_PUSH(children, edge->child);
    }
    kd_map_free(&is_parent);
    return children;
}

/* A persist ends the fusing, so a persisted child holds just the steps that the user meant to keep.
 */
static enum kd_advice_kind kind_for(const struct kd_application *app, const kd_indices *children)
{
    const struct kd_spark_dataset *datasets = app->datasets.items;
    if (datasets[children->items[0]].persistence.end <= datasets[KD_LAST(*children)].first_stage)
        return KD_ADVICE_UNPERSIST_LATER;
    for (size_t i = 1; i < children->count; i++)
        if (datasets[children->items[i]].persistence.level != KD_NOT_PERSISTED &&
            datasets[children->items[0]].persistence.level == KD_NOT_PERSISTED)
            return KD_ADVICE_PERSIST_EARLIER;
    return KD_ADVICE_PERSIST;
}

void kd_redirect_to_fused_steps(struct kd_advice *advice, const struct kd_application *app)
{
    kd_indices children = python_children_of(app, &advice->datasets);
    const struct kd_spark_dataset *input = &app->datasets.items[advice->datasets.items[0]];
    if (children.count < 2 || strcmp(input->rdd->name, "PythonRDD") == 0) {
        free(children.items);
        return;
    }
    advice->subject = kd_copy_text(
        "the last RDD that these actions share, which the log does not name, because PySpark fuses "
        "its steps into each action. The saving assumes that the shared steps are the costly ones. "
        "If the actions share only their input, there is little to gain");
    advice->kind = kind_for(app, &children);
    advice->saving.low = 0;
    free(advice->datasets.items);
    advice->datasets = children;
}
