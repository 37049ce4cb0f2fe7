/* Parses SQL executions. Adaptive execution posts a query's whole plan again after each stage, so
 * only the text of the latest is kept, and it is parsed when the query ends. */
#include "spark/eventlog/call_sites.h"
#include "spark/eventlog/parse.h"

static struct kd_log_query *query_with(struct kd_log *self, struct kd_json_cursor id)
{
    uint32_t index = kd_map_get(&self->query_of_id, kd_log_int(&id, KD_NONE));
    return index == KD_NONE ? NULL : &self->queries.items[index];
}

static void copy_plan(struct kd_json_cursor *value, void *text)
{
    const char *start = value->at;
    kd_json_skip(value);
    if (!kd_json_ok(value))
        return;
    free(*(char **)text);
    *(char **)text = strndup(start, (size_t)(value->at - start));
}

static void finish(struct kd_log *self, struct kd_log_query *query)
{
    if (!query->plan)
        return;
    char *target = kd_sql_plans_add(&self->plans, query->plan);
    if (target && !query->target)
        query->target = kd_log_label(target);
    free(target);
    free(query->plan);
    query->plan = NULL;
}

void kd_on_query_start(struct kd_log *self, struct kd_json_cursor *event)
{
    struct kd_log_query query = {0};
    struct kd_json_cursor id = {0};
    struct kd_json_cursor description = {0};
    struct kd_json_cursor ms = {0};
    if (!KD_READ_FIELDS(event, {"executionId", &id}, {"description", &description}, {"time", &ms},
                        {"sparkPlanInfo", .read = copy_plan, (void *)&query.plan})) {
        free(query.plan);
        return;
    }
    query.id = kd_log_int(&id, 0);
    query.description = kd_short_call_site(self, kd_json_text(description));
    query.start_seconds = kd_log_seconds(&ms);
    kd_map_put(&self->query_of_id, query.id, (uint32_t)self->queries.count);
    KD_PUSH(self->queries, query);
}

void kd_on_query_update(struct kd_log *self, struct kd_json_cursor *event)
{
    struct kd_json_cursor id = {0};
    char *plan = NULL;
    bool ok = KD_READ_FIELDS(event, {"executionId", &id},
                             {"sparkPlanInfo", .read = copy_plan, (void *)&plan});
    struct kd_log_query *query = ok && plan ? query_with(self, id) : NULL;
    free(query ? query->plan : plan);
    if (query)
        query->plan = plan;
}

void kd_on_query_end(struct kd_log *self, struct kd_json_cursor *event)
{
    struct kd_json_cursor id = {0};
    struct kd_json_cursor ms = {0};
    bool ok = KD_READ_FIELDS(event, {"executionId", &id}, {"time", &ms});
    struct kd_log_query *query = ok ? query_with(self, id) : NULL;
    if (!query)
        return;
    query->end_seconds = kd_log_seconds(&ms);
    finish(self, query);
}

void kd_log_finish_queries(struct kd_log *self)
{
    for (size_t i = 0; i < self->queries.count; i++)
        finish(self, &self->queries.items[i]);
}
