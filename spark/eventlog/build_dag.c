/* Builds the DAG from the stages that ran. A log lists each RDD's parents, but it does not say
 * which dependencies are shuffles, or which of a parent's partitions each partition reads. */
#include "base/units.h"
#include "scheduler/schedule.h"
#include "spark/eventlog/steps.h"

struct dag_builder {
    struct kd_application *app;
    const struct kd_log *log;
    struct kd_dag *dag;
    bool *has_run;          /* by RDD: whether it is in a stage that ran */
    uint32_t *next_writer;  /* by RDD: the first stage that shuffles it and has no reader yet */
    uint32_t *later_writer; /* by stage: the next stage that shuffles the same RDD */
};

struct rdd_dependency {
    uint32_t parent; /* the index of an RDD, or KD_NONE if the dependency is left out */
    bool is_wide;
    uint32_t narrow_partitions; /* the parent's partitions, or 0 unless the dependency is narrow */
};

static bool is_named(const struct kd_log_rdd *rdd, const char *name)
{
    return strcmp(rdd->name, name) == 0;
}

/* Only a checkpoint has a higher id than its child, so leaving it out leaves no cycle. A shuffle's
 * parent can also be in the stage by another path, so the child's class is checked too. */
static struct rdd_dependency dependency_at(const struct kd_log *log, const struct kd_log_rdd *child,
                                           uint32_t at)
{
    struct kd_log_parent listed = log->parents.items[at];
    uint32_t parent = listed.id < child->id ? kd_map_get(&log->rdd_of_id, listed.id) : KD_NONE;
    uint32_t partitions = parent == KD_NONE ? 0 : log->rdds.items[parent].partitions;
    if (partitions == 0)
        return (struct rdd_dependency){KD_NONE};
    bool is_wide = !listed.is_in_stage || is_named(child, "ShuffledRDD") ||
                   is_named(child, "ShuffledRowRDD") ||
                   (is_named(child, "CoGroupedRDD") && partitions != child->partitions);
    return (struct rdd_dependency){parent, is_wide, is_wide ? 0 : partitions};
}

/* GraphX's wrappers report their parent's level, and own no blocks. */
static enum kd_storage_level level_of(const struct kd_log_rdd *rdd)
{
    if (is_named(rdd, "VertexRDDImpl") || is_named(rdd, "EdgeRDDImpl"))
        return KD_NOT_PERSISTED;
    if (rdd->uses_disk)
        return KD_MEMORY_AND_DISK;
    return rdd->uses_memory ? KD_MEMORY_ONLY : KD_NOT_PERSISTED;
}

/* Sorts the RDDs by id, which puts parents first. The low 32 bits of each key are an index. */
static uint64_t *sort_rdds(const struct kd_log *log)
{
    size_t count = log->rdds.count;
    uint64_t *keys = kd_alloc(2 * count, sizeof *keys);
    for (size_t i = 0; i < count; i++)
        keys[i] = (uint64_t)log->rdds.items[i].id << 32 | i;
    return memmove(keys, kd_sort(keys, keys + count, count, 64), count * sizeof *keys);
}

static void mark_rdds_that_ran(struct dag_builder *self, const uint64_t *order)
{
    const struct kd_log *log = self->log;
    memset(self->next_writer, 0xff, log->rdds.count * sizeof *self->next_writer);
    for (uint32_t i = (uint32_t)log->stages.count; i-- > 0;) {
        const struct kd_log_stage *stage = &log->stages.items[i];
        self->has_run[stage->rdd] |= stage->task_count > 0;
        if (stage->writes_shuffle) {
            self->later_writer[i] = self->next_writer[stage->rdd];
            self->next_writer[stage->rdd] = i;
        }
    }
    for (size_t i = log->rdds.count; i-- > 0;) {
        uint32_t index = (uint32_t)order[i];
        const struct kd_log_rdd *rdd = &log->rdds.items[index];
        for (uint32_t at = rdd->first_parent; self->has_run[index] && at < rdd->parent_end; at++) {
            struct rdd_dependency dependency = dependency_at(log, rdd, at);
            if (dependency.narrow_partitions > 0)
                self->has_run[dependency.parent] = true;
        }
    }
}

/* Spark SQL can read one shuffle through several RDDs. Only the first reader gets an edge, because
 * each edge runs the map stage, and the later readers reuse its output. */
static void add_shuffle(struct dag_builder *self, uint32_t parent)
{
    KD_LAST(self->app->datasets).reads_shuffle = true;
    uint32_t writer = self->next_writer[parent];
    if (writer == KD_NONE)
        return;
    self->next_writer[parent] = self->later_writer[writer];
    self->app->stages.items[writer].shuffle = (uint32_t)self->dag->edges.count;
    kd_dag_add_parent(self->dag, self->app->dataset_of_rdd.items[parent], true);
}

/* If the narrow parents' partitions add up to the child's, the child is a union. Otherwise each
 * parent is spread evenly over the child: exactly for a map or zip, and roughly for a coalesce. */
static void add_parents(struct dag_builder *self, const struct kd_log_rdd *rdd)
{
    uint64_t total = 0;
    for (uint32_t at = rdd->first_parent; at < rdd->parent_end; at++)
        total += dependency_at(self->log, rdd, at).narrow_partitions;
    bool is_union = total == rdd->partitions && !is_named(rdd, "CartesianRDD");
    struct kd_span span = {0, is_union ? 0 : rdd->partitions};
    for (uint32_t at = rdd->first_parent; at < rdd->parent_end; at++) {
        struct rdd_dependency dependency = dependency_at(self->log, rdd, at);
        if (is_union)
            span = (struct kd_span){span.end, span.end + dependency.narrow_partitions};
        if (dependency.is_wide)
            add_shuffle(self, dependency.parent);
        else if (dependency.parent != KD_NONE)
            kd_dag_add_parent_of_span(self->dag, self->app->dataset_of_rdd.items[dependency.parent],
                                      span);
    }
}

static uint32_t add_dataset(struct dag_builder *self, const struct kd_log_rdd *rdd,
                            bool is_checkpoint)
{
    char *name = kd_format("%s%s [%u]", is_checkpoint ? "checkpoint of " : "", rdd->name, rdd->id);
    uint32_t dataset = kd_dag_add_dataset(self->dag, name, rdd->partitions,
                                          is_checkpoint ? KD_NOT_PERSISTED : level_of(rdd));
    free(name);
    struct kd_persistence persistence = {KD_LAST(self->dag->datasets).level, rdd->unpersisted_span,
                                         rdd->unpersisted_at};
    KD_PUSH(self->app->datasets,
            (struct kd_spark_dataset){rdd, is_checkpoint, .persistence = persistence});
    return dataset;
}

static bool add_rdd(struct dag_builder *self, uint32_t index, struct kd_error *error)
{
    const struct kd_log_rdd *rdd = &self->log->rdds.items[index];
    if (rdd->partitions > KD_MAX_SIMULATED_PARTITIONS)
        return KD_FAIL(error, "RDD %u has more than the limit of %s partitions", rdd->id,
                       kd_label_count(KD_MAX_SIMULATED_PARTITIONS).text);
    bool is_checkpointed = rdd->checkpointed_at != KD_NONE;
    uint32_t dataset = add_dataset(self, rdd, is_checkpointed);
    add_parents(self, rdd);
    if (is_checkpointed) {
        add_dataset(self, rdd, false);
        kd_dag_add_parent(self->dag, dataset++, false);
    }
    self->app->dataset_of_rdd.items[index] = dataset;
    return true;
}

/* A stage ends a job if it returned a result, or if no stage read its shuffle, as in an unfinished
 * log. A stage that only rewrote lost shuffle output is left out. */
static void add_jobs(struct dag_builder *self)
{
    struct kd_application *app = self->app;
    bool *is_shuffled = kd_alloc_zeroed(self->dag->datasets.count, sizeof *is_shuffled);
    for (uint32_t i = 0; i < app->stages.count; i++) {
        const struct kd_log_stage *recorded = &self->log->stages.items[i];
        struct kd_spark_stage *stage = &app->stages.items[i];
        if (recorded->task_count == 0)
            continue;
        stage->dataset = app->dataset_of_rdd.items[recorded->rdd];
        stage->job = (uint32_t)self->dag->jobs.count;
        is_shuffled[stage->dataset] |= stage->shuffle != KD_NONE;
        stage->ends_job = !recorded->writes_shuffle || !is_shuffled[stage->dataset];
        stage->is_in_profile = stage->ends_job || stage->shuffle != KD_NONE;
        if (stage->ends_job) {
            kd_dag_add_job(self->dag, stage->dataset, 0);
            KD_LAST(self->dag->jobs).task_count =
                KD_MIN(recorded->task_count + recorded->missing_tasks,
                       self->dag->datasets.items[stage->dataset].partitions);
        }
    }
    free(is_shuffled);
}

/* Jobs that overlapped run one after another in the profile, which can move a shuffle to a later
 * job. So each unpersist follows the latest job of any stage that was submitted before it. */
static void add_unpersists(struct dag_builder *self)
{
    struct kd_application *app = self->app;
    struct kd_schedule schedule = {0};
    kd_schedule_extend(&schedule, self->dag);
    uint32_t *job_of_shuffle = kd_alloc_zeroed(self->dag->edges.count, sizeof *job_of_shuffle);
    for (size_t i = 0; i < schedule.stages.count; i++)
        if (schedule.stages.items[i].shuffle != KD_NONE)
            job_of_shuffle[schedule.stages.items[i].shuffle] = schedule.stages.items[i].job;
    uint32_t *latest_job = kd_alloc_zeroed(app->stages.count + 1, sizeof *latest_job);
    for (size_t i = 0; i < app->stages.count; i++) {
        struct kd_spark_stage *stage = &app->stages.items[i];
        if (stage->shuffle != KD_NONE)
            stage->job = job_of_shuffle[stage->shuffle];
        latest_job[i + 1] = KD_MAX(latest_job[i], stage->is_in_profile ? stage->job : 0);
    }
    for (uint32_t i = 0; i < app->datasets.count; i++)
        if (app->datasets.items[i].rdd->unpersisted_at != KD_NONE)
            kd_dag_unpersist(self->dag, i, latest_job[app->datasets.items[i].rdd->unpersisted_at]);
    free(latest_job);
    free(job_of_shuffle);
    kd_schedule_free(&schedule);
}

bool kd_build_dag_from_log(struct kd_application *self, struct kd_error *error)
{
    const struct kd_log *log = &self->log;
    struct dag_builder builder = {self, log, &self->profile.dag};
    builder.has_run = kd_alloc_zeroed(log->rdds.count, sizeof(bool));
    builder.next_writer = kd_alloc(log->rdds.count, sizeof(uint32_t));
    builder.later_writer = kd_alloc(log->stages.count, sizeof(uint32_t));
    builder.dag->app_count = 1;
    KD_EXTEND(self->dataset_of_rdd, log->rdds.count, 0xff);
    while (self->stages.count < log->stages.count)
        KD_PUSH(self->stages, (struct kd_spark_stage){KD_NONE, KD_NONE, KD_NONE});
    uint64_t *order = sort_rdds(log);
    mark_rdds_that_ran(&builder, order);
    bool ok = true;
    for (size_t i = 0; ok && i < log->rdds.count; i++)
        ok = !builder.has_run[(uint32_t)order[i]] || add_rdd(&builder, (uint32_t)order[i], error);
    if (ok) {
        add_jobs(&builder);
        add_unpersists(&builder);
        kd_costs_extend(&self->profile.costs, builder.dag);
    }
    free(order);
    free(builder.has_run);
    free(builder.next_writer);
    free(builder.later_writer);
    return ok;
}

/* A checkpoint is modelled as a shuffle: both keep their output, so recomputation stops there. */
void kd_cut_dag_at_checkpoints(struct kd_application *self)
{
    struct kd_dag *dag = &self->profile.dag;
    self->lineage = *dag;
    self->lineage.edges.items =
        kd_copy(dag->edges.items, dag->edges.count, sizeof *dag->edges.items);
    for (size_t i = 0; i < dag->edges.count; i++)
        dag->edges.items[i].is_wide |=
            self->datasets.items[dag->edges.items[i].parent].is_checkpoint_data;
}
