/* Finds words by which users can find an action or a dataset in their program. Spark's call sites
 * do for Scala RDDs. In PySpark and SQL most name a line of Spark itself, and many share one. */
#include <xxhash.h>

#include "spark/eventlog/call_sites.h"
#include "spark/eventlog/steps.h"

/* ---- Actions ---- */

static char *name_query(const struct kd_log *log, const struct kd_log_stage *stage,
                        const struct kd_log_query *query)
{
    const char *site = query->description;
    enum kd_site_kind kind = kd_classify_site(log, site, stage);
    if (kind == KD_SITE_USER)
        return kd_copy_text(site);
    if (stage->user_site)
        return kd_copy_text(stage->user_site);
    if (kind == KD_SITE_OTHER_TEXT && *site)
        return kd_format("query %u, \"%s\"", query->id, site);
    if (query->target)
        return kd_format("the write to %s in query %u", query->target, query->id);
    if (kind == KD_SITE_OTHER_TEXT || *site == '$')
        return kd_format("query %u", query->id);
    return kd_format("the %.*s in query %u", kd_operation_length(site), site, query->id);
}

/* A job's last stage is named for its action. */
static char *name_job(const struct kd_log *log, const struct kd_log_stage *stage)
{
    enum kd_site_kind kind = kd_classify_site(log, stage->name, stage);
    if (stage->user_site || kind == KD_SITE_USER)
        return kd_copy_text(stage->user_site ? stage->user_site : stage->name);
    if (stage->job == KD_NONE)
        return kd_copy_text("a job whose start is missing");
    uint32_t id = log->jobs.items[stage->job].id;
    if (kind == KD_SITE_OTHER_TEXT || *stage->name == '$')
        return kd_format("job %u", id);
    return kd_format("the %.*s in job %u", kd_operation_length(stage->name), stage->name, id);
}

static uint32_t query_of(const struct kd_log *log, const struct kd_log_stage *stage)
{
    return stage->job == KD_NONE ? KD_NONE : log->jobs.items[stage->job].query;
}

static void find_actions(struct kd_application *self)
{
    const struct kd_log *log = &self->log;
    struct kd_map action_of_key = {0};
    for (uint32_t i = 0; i < log->stages.count; i++) {
        const struct kd_log_stage *stage = &log->stages.items[i];
        uint32_t query = query_of(log, stage);
        uint64_t key = query != KD_NONE        ? (uint64_t)1 << 32 | query
                       : stage->job != KD_NONE ? stage->job
                                               : (uint64_t)2 << 32 | i;
        uint32_t action = self->stages.items[i].action = kd_map_add(&action_of_key, key);
        KD_EXTEND(self->actions, (size_t)action + 1, 0);
        self->actions.items[action].last_stage = i;
        self->actions.items[action].is_in_library |= stage->is_in_library;
    }
    for (size_t i = 0; i < self->actions.count; i++) {
        struct kd_spark_action *action = &self->actions.items[i];
        const struct kd_log_stage *stage = &log->stages.items[action->last_stage];
        uint32_t index = query_of(log, stage);
        const struct kd_log_query *query = index == KD_NONE ? NULL : &log->queries.items[index];
        action->is_query = query != NULL;
        action->name = query ? name_query(log, stage, query) : name_job(log, stage);
        action->is_in_library |= kd_classify_site(log, query ? query->description : stage->name,
                                                  stage) == KD_SITE_LIBRARY;
    }
    kd_map_free(&action_of_key);
}

/* ---- Datasets ---- */

/* The nearest lines of the user's program around a dataset. Each may be NULL. */
struct neighbours {
    const char *before;
    const char *after;
};

static enum kd_site_kind classify(const struct kd_application *self, uint32_t index)
{
    const struct kd_spark_dataset *dataset = &self->datasets.items[index];
    return kd_classify_site(&self->log, dataset->rdd->call_site,
                            &self->log.stages.items[dataset->first_stage]);
}

/* Going backwards visits children first. */
static void find_first_stages(struct kd_application *self)
{
    const struct kd_dag *dag = &self->profile.dag;
    struct kd_spark_dataset *datasets = self->datasets.items;
    for (size_t i = 0; i < self->datasets.count; i++)
        datasets[i].first_stage = (uint32_t)self->stages.count - 1;
    for (uint32_t i = (uint32_t)self->stages.count; i-- > 0;)
        if (self->stages.items[i].dataset != KD_NONE)
            datasets[self->stages.items[i].dataset].first_stage = i;
    for (size_t i = dag->edges.count; i-- > 0;) {
        const struct kd_dag_edge *edge = &dag->edges.items[i];
        uint32_t *stage = &datasets[edge->parent].first_stage;
        *stage = KD_MIN(*stage, datasets[edge->child].first_stage);
    }
}

/* Returns what a dataset's only child comes after, or NULL. */
static const char *landmark_of(const struct kd_application *self, uint32_t index,
                               const struct neighbours *neighbours)
{
    const struct kd_dag_dataset *entry = &self->profile.dag.datasets.items[index];
    const struct kd_log_rdd *rdd = self->datasets.items[index].rdd;
    if (classify(self, index) == KD_SITE_USER)
        return rdd->call_site;
    if (entry->level != KD_NOT_PERSISTED)
        return "another persisted RDD";
    if (entry->edge_end - entry->first_edge > 1)
        return "a join or union";
    if (entry->first_edge == entry->edge_end)
        return strcmp(rdd->name, "ParallelCollectionRDD") == 0 ? "parallelize" : rdd->name;
    return neighbours[index].before;
}

static struct neighbours *find_neighbours(const struct kd_application *self)
{
    const struct kd_dag *dag = &self->profile.dag;
    struct neighbours *neighbours = kd_alloc_zeroed(dag->datasets.count, sizeof *neighbours);
    for (size_t i = 0; i < dag->edges.count; i++) {
        const struct kd_dag_edge *edge = &dag->edges.items[i];
        neighbours[edge->child].before = landmark_of(self, edge->parent, neighbours);
    }
    for (size_t i = dag->edges.count; i-- > 0;) {
        const struct kd_dag_edge *edge = &dag->edges.items[i];
        const char *after = classify(self, edge->child) == KD_SITE_USER
                                ? self->datasets.items[edge->child].rdd->call_site
                                : neighbours[edge->child].after;
        neighbours[edge->parent].after = after ? after : neighbours[edge->parent].after;
    }
    return neighbours;
}

static uint64_t hash_text(const char *text, uint64_t seed)
{
    return XXH3_64bits_withSeed(text, strlen(text), seed);
}

/* A DataFrame's RDDs are made by the action that first needs them, and have its call site. */
static void find_origin(struct kd_application *self, uint32_t index, struct neighbours near)
{
    struct kd_spark_dataset *dataset = &self->datasets.items[index];
    const struct kd_log_rdd *rdd = dataset->rdd;
    const struct kd_spark_action *action =
        &self->actions.items[self->stages.items[dataset->first_stage].action];
    enum kd_site_kind kind = classify(self, index);
    dataset->is_in_library =
        kind == KD_SITE_LIBRARY || (kind != KD_SITE_USER && action->is_in_library);
    if (rdd->is_cached_dataframe) {
        dataset->origin = kd_format("first used by %s", action->name);
        bool has_line = strstr(action->name, " at ") != NULL;
        dataset->origin_hash =
            hash_text(rdd->name, hash_text(has_line ? action->name : "", dataset->is_in_library));
    } else if (kind != KD_SITE_PLUMBING) {
        dataset->origin = kd_copy_text(rdd->call_site);
        dataset->origin_hash = hash_text(rdd->call_site, *rdd->call_site ? 0 : rdd->id);
    } else if (near.before && !action->is_query) {
        bool is_after_line = strstr(near.before, " at ") != NULL;
        const char *after = near.after ? near.after : action->name;
        dataset->origin = is_after_line ? kd_format("after %s", near.before)
                                        : kd_format("after %s, and before %s", near.before, after);
        dataset->origin_hash = hash_text(dataset->origin, hash_text(rdd->name, 0));
    } else {
        dataset->origin = kd_format("in %s", action->name);
        dataset->origin_hash = rdd->id;
    }
}

void kd_find_origins(struct kd_application *self)
{
    find_actions(self);
    find_first_stages(self);
    struct neighbours *neighbours = find_neighbours(self);
    for (uint32_t i = 0; i < self->datasets.count; i++)
        find_origin(self, i, neighbours[i]);
    free(neighbours);
}
