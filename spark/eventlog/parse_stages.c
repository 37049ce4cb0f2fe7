/* Parses jobs and stages. A "Stage Info" lists a stage's last RDD and then its narrow ancestors. */
#include "spark/eventlog/call_sites.h"
#include "spark/eventlog/parse.h"

struct rdd_info {
    uint32_t id;
    uint32_t partitions;
    bool uses_memory;
    bool uses_disk;
    struct kd_json_cursor off_heap;
    struct kd_json_cursor deserialized;
    struct kd_json_cursor replication;
    struct kd_json_cursor name;
    struct kd_json_cursor call_site;
    struct kd_json_cursor parents;
};

struct stage_info {
    KD_VECTOR(struct rdd_info) rdds;
    struct kd_map rdd_of_id;
};

/* ---- RDDs ---- */

static void parse_rdds(struct kd_json_cursor *value, void *into)
{
    struct stage_info *stage = into;
    for (kd_json_enter_array(value); kd_json_next_item(value);) {
        struct rdd_info rdd = {0};
        struct {
            struct kd_json_cursor id, partitions, memory, disk;
        } keys = {0};
        struct kd_json_field *level = KD_JSON_FIELDS(
            {"Use Memory", &keys.memory}, {"Use Disk", &keys.disk}, {"Use Off Heap", &rdd.off_heap},
            {"Deserialized", &rdd.deserialized}, {"Replication", &rdd.replication});
        kd_json_read_object(
            value,
            KD_JSON_FIELDS({"RDD ID", &keys.id}, {"Name", &rdd.name}, {"Callsite", &rdd.call_site},
                           {"Parent IDs", &rdd.parents}, {"Number of Partitions", &keys.partitions},
                           {"Storage Level", .read = kd_json_read_object, level}));
        rdd.id = kd_log_int(&keys.id, KD_NONE);
        rdd.partitions = kd_log_int(&keys.partitions, 0);
        rdd.uses_memory = kd_json_boolean(&keys.memory, false);
        rdd.uses_disk = kd_json_boolean(&keys.disk, false);
        if (rdd.id != KD_NONE && kd_map_add(&stage->rdd_of_id, rdd.id) == stage->rdds.count)
            KD_PUSH(stage->rdds, rdd);
    }
}

/* Returns KD_NONE at the end of the list. */
static uint32_t next_parent(struct kd_json_cursor *list)
{
    return kd_json_next_item(list) ? kd_log_int(list, KD_NONE) : KD_NONE;
}

static void set_level(struct kd_log_rdd *rdd, struct rdd_info info)
{
    rdd->uses_memory = info.uses_memory;
    rdd->uses_disk = info.uses_disk;
    rdd->is_off_heap = kd_json_boolean(&info.off_heap, false);
    rdd->is_serialized = !kd_json_boolean(&info.deserialized, true);
    rdd->replication = (uint32_t)kd_json_integer(&info.replication, 1, KD_MAX_REPLICAS, 1);
}

static void add_rdd(struct kd_log *self, const struct stage_info *stage, struct rdd_info info)
{
    uint32_t first_parent = (uint32_t)self->parents.count;
    bool has_lineage = kd_json_enter_array(&info.parents);
    self->lacks_lineage |= !has_lineage;
    for (uint32_t id; has_lineage && (id = next_parent(&info.parents)) != KD_NONE;)
        KD_PUSH(self->parents,
                (struct kd_log_parent){id, kd_map_get(&stage->rdd_of_id, id) != KD_NONE});
    kd_map_put(&self->rdd_of_id, info.id, (uint32_t)self->rdds.count);
    struct kd_log_rdd rdd = {info.id,
                             .partitions = info.partitions,
                             first_parent,
                             (uint32_t)self->parents.count,
                             .unpersisted_at = KD_NONE,
                             .checkpointed_at = KD_NONE};
    char *dataframe = kd_name_of_cached_plan(kd_json_text(info.name));
    rdd.is_cached_dataframe = dataframe != NULL;
    rdd.name = kd_log_label(dataframe ? dataframe : kd_json_text(info.name));
    free(dataframe);
    rdd.call_site = kd_short_call_site(self, kd_json_text(info.call_site));
    rdd.was_unpersisted_unused = kd_map_get(&self->unused_rdd_ids, info.id) != KD_NONE;
    set_level(&rdd, info);
    KD_PUSH(self->rdds, rdd);
    self->counts.datasets++;
    self->counts.persisted_datasets += info.uses_memory || info.uses_disk;
}

/* A checkpoint has no event, but it gives the RDD a parent with a higher id. A local checkpoint
 * leaves the lineage whole here, since it also persists the RDD on disk, which ends recomputation.
 */
static void detect_checkpoint(const struct kd_log *self, const struct stage_info *stage,
                              struct kd_log_rdd *rdd, struct kd_json_cursor parents)
{
    uint32_t id = kd_json_enter_array(&parents) ? next_parent(&parents) : KD_NONE;
    uint32_t parent = id > rdd->id ? kd_map_get(&stage->rdd_of_id, id) : KD_NONE;
    if (parent == KD_NONE || rdd->checkpointed_at != KD_NONE)
        return;
    if (strcmp(kd_json_text(stage->rdds.items[parent].name), "LocalCheckpointRDD") == 0)
        rdd->is_local_checkpoint = true;
    else
        rdd->checkpointed_at = (uint32_t)self->stages.count;
}

/* persist() has no event either, but it changes the RDD's storage level. */
static void detect_persist(struct kd_log *self, struct kd_log_rdd *rdd, const struct rdd_info *info)
{
    bool was_persisted = rdd->uses_memory || rdd->uses_disk;
    if (!(info->uses_memory || info->uses_disk) ||
        (was_persisted && rdd->unpersisted_at == KD_NONE))
        return;
    self->counts.persisted_datasets += !was_persisted;
    set_level(rdd, *info);
    rdd->unpersisted_span =
        (struct kd_span){was_persisted ? rdd->unpersisted_at : 0, (uint32_t)self->stages.count};
    rdd->unpersisted_at = KD_NONE;
}

/* Returns the index of the stage's last RDD, or KD_NONE. Frees the list. */
static uint32_t add_rdds(struct kd_log *self, struct stage_info *stage, bool is_intact)
{
    for (size_t i = 0; is_intact && i < stage->rdds.count; i++) {
        const struct rdd_info *info = &stage->rdds.items[i];
        uint32_t known = kd_map_get(&self->rdd_of_id, info->id);
        if (known == KD_NONE) {
            add_rdd(self, stage, *info);
        } else {
            detect_checkpoint(self, stage, &self->rdds.items[known], info->parents);
            detect_persist(self, &self->rdds.items[known], info);
        }
    }
    bool has_rdds = is_intact && stage->rdds.count > 0;
    uint32_t last = has_rdds ? kd_map_get(&self->rdd_of_id, stage->rdds.items[0].id) : KD_NONE;
    free(stage->rdds.items);
    kd_map_free(&stage->rdd_of_id);
    return last;
}

/* Spark often posts this twice: when the program unpersists the RDD, and on garbage collection. */
void kd_on_unpersist(struct kd_log *self, struct kd_json_cursor *event)
{
    struct kd_json_cursor value = {0};
    if (!KD_READ_FIELDS(event, {"RDD ID", &value}))
        return;
    self->counts.unpersists++;
    uint32_t id = kd_log_int(&value, KD_NONE);
    uint32_t rdd = kd_map_get(&self->rdd_of_id, id);
    if (rdd == KD_NONE)
        kd_map_add(&self->unused_rdd_ids, id);
    else if (self->rdds.items[rdd].unpersisted_at == KD_NONE)
        self->rdds.items[rdd].unpersisted_at = (uint32_t)self->stages.count;
}

/* ---- Jobs ---- */

/* Adds the RDDs of every stage that the job might run. */
static void parse_job_stages(struct kd_json_cursor *infos, void *log)
{
    for (kd_json_enter_array(infos); kd_json_next_item(infos);) {
        struct stage_info stage = {0};
        kd_json_read_object(infos, KD_JSON_FIELDS({"RDD Info", .read = parse_rdds, &stage}));
        add_rdds(log, &stage, kd_json_ok(infos));
    }
}

static uint32_t add_job(struct kd_log *self, struct kd_log_job job)
{
    uint32_t index = (uint32_t)self->jobs.count;
    kd_map_put(&self->job_of_id, job.id, index);
    KD_PUSH(self->jobs, job);
    return index;
}

void kd_on_job_start(struct kd_log *self, struct kd_json_cursor *event)
{
    struct {
        struct kd_json_cursor id, ms, stage_ids, query_id, batch;
    } keys = {0};
    if (!KD_READ_FIELDS(event, {"Job ID", &keys.id}, {"Submission Time", &keys.ms},
                        {"Stage Infos", .read = parse_job_stages, self},
                        {"Stage IDs", &keys.stage_ids},
                        {"Properties", KD_JSON_NESTED({"spark.sql.execution.id", &keys.query_id},
                                                      {"streaming.sql.batchId", &keys.batch})}))
        return;
    self->counts.jobs++;
    uint32_t query_id = kd_log_int(&keys.query_id, KD_NONE);
    uint32_t query = kd_map_get(&self->query_of_id, query_id);
    self->counts.jobs_without_query += query_id != KD_NONE && query == KD_NONE;
    uint32_t job = add_job(self, (struct kd_log_job){kd_log_int(&keys.id, 0), query,
                                                     kd_log_int(&keys.batch, 0),
                                                     .start_seconds = kd_log_seconds(&keys.ms)});
    for (kd_json_enter_array(&keys.stage_ids); kd_json_next_item(&keys.stage_ids);)
        kd_map_put(&self->job_of_stage_id, kd_log_int(&keys.stage_ids, KD_NONE), job);
}

void kd_on_job_end(struct kd_log *self, struct kd_json_cursor *event)
{
    struct {
        struct kd_json_cursor id, ms, result, message;
    } keys = {0};
    struct kd_json_field *result = KD_JSON_FIELDS(
        {"Result", &keys.result}, {"Exception", KD_JSON_NESTED({"Message", &keys.message})});
    if (!KD_READ_FIELDS(event, {"Job ID", &keys.id}, {"Completion Time", &keys.ms},
                        {"Job Result", .read = kd_json_read_object, result}))
        return;
    uint32_t id = kd_log_int(&keys.id, 0);
    uint32_t job = kd_map_get(&self->job_of_id, id);
    if (job == KD_NONE) {
        job = add_job(self, (struct kd_log_job){id, KD_NONE});
        self->counts.jobs_without_start++;
    }
    self->jobs.items[job].end_seconds = kd_log_seconds(&keys.ms);
    /* Adaptive execution cancels a stage's job when a new plan no longer needs it. */
    self->jobs.items[job].has_failed = strcmp(kd_json_text(keys.result), "JobFailed") == 0 &&
                                       !strstr(kd_json_text(keys.message), "Adaptive query");
}

/* ---- Stages ---- */

static double task_cpus_of(const struct kd_log *self, uint32_t profile_id)
{
    uint32_t profile = kd_map_get(&self->profile_of_id, profile_id);
    double cpus = profile == KD_NONE ? 0 : self->profile_task_cpus.items[profile];
    return KD_MAX(cpus > 0 ? cpus : self->settings.task_cpus, 1);
}

void kd_on_stage_submitted(struct kd_log *self, struct kd_json_cursor *event)
{
    struct stage_info info = {0};
    struct {
        struct kd_json_cursor id, name, stack, profile;
    } keys = {0};
    struct kd_json_field *fields = KD_JSON_FIELDS(
        {"Stage ID", &keys.id}, {"Stage Name", &keys.name}, {"Details", &keys.stack},
        {"Resource Profile Id", &keys.profile}, {"RDD Info", .read = parse_rdds, &info});
    bool is_intact = KD_READ_FIELDS(event, {"Stage Info", .read = kd_json_read_object, fields});
    uint32_t rdd = add_rdds(self, &info, is_intact);
    uint32_t id = kd_log_int(&keys.id, KD_NONE);
    if (rdd == KD_NONE || kd_map_add(&self->stage_of_id, id) != self->stages.count)
        return;
    struct kd_log_stage stage = {kd_map_get(&self->job_of_stage_id, id), rdd};
    stage.name = kd_short_call_site(self, kd_json_text(keys.name));
    stage.task_cpus = task_cpus_of(self, kd_log_int(&keys.profile, 0));
    kd_read_stack(self, kd_json_text(keys.stack), &stage);
    KD_PUSH(self->stages, stage);
}

static void add_metrics(struct kd_log *self, uint32_t stage, struct kd_json_cursor list)
{
    for (kd_json_enter_array(&list); kd_json_next_item(&list);) {
        struct kd_json_cursor id = {0};
        struct kd_json_cursor name = {0};
        struct kd_json_cursor value = {0};
        if (!KD_READ_FIELDS(&list, {"ID", &id}, {"Name", &name}, {"Value", &value}) ||
            !kd_is_plan_metric(kd_json_text(name)))
            continue;
        if (kd_map_add(&self->metric_of_id, kd_log_int(&id, KD_NONE)) == self->metrics.count)
            KD_PUSH(self->metrics, (struct kd_log_metric){stage, kd_json_nonnegative(&value, 0)});
    }
}

/* Only a first attempt says how many tasks the stage has, since a later one runs those that are
 * left. */
void kd_on_stage_completed(struct kd_log *self, struct kd_json_cursor *event)
{
    struct {
        struct kd_json_cursor id, attempt, tasks, failure, metrics;
    } keys = {0};
    struct kd_json_field *fields =
        KD_JSON_FIELDS({"Stage ID", &keys.id}, {"Stage Attempt ID", &keys.attempt},
                       {"Number of Tasks", &keys.tasks}, {"Failure Reason", &keys.failure},
                       {"Accumulables", &keys.metrics});
    if (!KD_READ_FIELDS(event, {"Stage Info", .read = kd_json_read_object, fields}))
        return;
    self->counts.stages_completed++;
    uint32_t index = kd_map_get(&self->stage_of_id, kd_log_int(&keys.id, KD_NONE));
    if (index == KD_NONE)
        return;
    struct kd_log_stage *stage = &self->stages.items[index];
    stage->has_completed = true;
    uint32_t tasks = kd_log_int(&keys.tasks, 0);
    if (kd_log_int(&keys.attempt, 0) == 0 && !*kd_json_text(keys.failure))
        stage->missing_tasks = tasks - KD_MIN(stage->task_count, tasks);
    if (self->queries.count > 0)
        add_metrics(self, index, keys.metrics);
}
