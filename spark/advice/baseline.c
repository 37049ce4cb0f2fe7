#include "spark/advice/baseline.h"

#include <math.h>

#include "scheduler/working_set.h"
#include "simulator/tuning.h"
#include "spark/advice/memory_fit.h"

/* A recomputation's share of its task is fitted. The disk's speed is only assumed. */
static const struct kd_margin RECOMPUTATION_MARGIN = {0.75, 1.25};
static const struct kd_margin DISK_MARGIN = {0.25, 4};

/* ---- The models ---- */

/* Returns the DAG with other persists. It owns only its arrays of datasets and jobs. */
static struct kd_dag change_dag(struct kd_dag dag, const struct kd_persistence *persistence)
{
    dag.datasets.items =
        kd_copy(dag.datasets.items, dag.datasets.count, sizeof *dag.datasets.items);
    dag.jobs.items = kd_copy(dag.jobs.items, dag.jobs.count, sizeof *dag.jobs.items);
    for (size_t i = 0; i < dag.jobs.count; i++)
        dag.jobs.items[i].first_unpersisted = KD_NONE;
    for (uint32_t i = 0; i < dag.datasets.count; i++) {
        dag.datasets.items[i].level = persistence[i].level;
        dag.datasets.items[i].last_cached_job = KD_NONE;
        if (persistence[i].end != KD_NONE)
            kd_dag_unpersist(&dag, i, persistence[i].end - 1);
    }
    return dag;
}

static bool simulate_profile(const struct kd_baseline *self, struct kd_change change,
                             struct kd_outcome *outcome, struct kd_error *error)
{
    struct kd_cache_config config = {KD_LRU, change.memory_bytes,
                                     self->application->profile.horizon};
    if (!change.persistence)
        return kd_simulate(&self->scenario, &config, change.listener, outcome, error);
    struct kd_dag dag = change_dag(*self->plan.dag, change.persistence);
    struct kd_plan plan = {&dag};
    struct kd_scenario scenario = self->scenario;
    scenario.plan = &plan;
    bool ok = kd_plan_extend(&plan, error) &&
              kd_simulate(&scenario, &config, change.listener, outcome, error);
    kd_plan_free(&plan);
    free(dag.datasets.items);
    free(dag.jobs.items);
    return ok;
}

static bool replay_log(const struct kd_baseline *self, struct kd_change change,
                       struct kd_outcome *outcome)
{
    const struct kd_application *app = self->application;
    struct kd_log_replay_config config = {
        change.persistence ? change.persistence : self->persistence, change.memory_bytes,
        .memory = self->memory_model, change.listener, change.task_changes};
    if (change.is_memory_fixed) {
        config.memory = (struct kd_memory_model){.unrolls = true};
    } else {
        config.keeps_pools = change.memory_bytes == kd_application_storage_bytes(app);
        config.pool_bytes += KD_MIN(app->execution_bytes, KD_UNLIMITED - change.memory_bytes);
    }
    return kd_log_replay(app, &config, outcome);
}

static bool predict(const struct kd_baseline *self, struct kd_change change,
                    struct kd_outcome *outcome, struct kd_error *error)
{
    if (!self->application->is_spark)
        return simulate_profile(self, change, outcome, error);
    return replay_log(self, change, outcome) ||
           KD_FAIL(error, "with so little memory, recomputation would never end");
}

bool kd_baseline_predict(const struct kd_baseline *self, struct kd_change change,
                         struct kd_outcome *outcome)
{
    return predict(self, change, outcome, &(struct kd_error){""});
}

bool kd_baseline_simulate(const struct kd_baseline *self, const struct kd_cache_config *config,
                          struct kd_outcome *outcome)
{
    return kd_simulate_tuned(&self->scenario, config, NULL, outcome, &(struct kd_error){""});
}

double kd_baseline_free_bytes(const struct kd_baseline *self)
{
    if (self->application->pool_bytes == 0)
        return INFINITY;
    double bytes = (double)self->memory_bytes - (double)self->unlimited.counts.peak_storage_bytes;
    return fmax(bytes, 0) * self->scenario.executors;
}

/* ---- Losses ---- */

/* Hits show what a task costs without a recomputation. Returns, by dataset, whether there are too
 * few of them to rule out that a recomputation took the whole task. */
static bool *find_seldom_hit(const struct kd_application *app)
{
    const int64_t misses_per_hit = 4;
    int64_t *balance = kd_alloc_zeroed(app->datasets.count, sizeof *balance);
    for (size_t i = 0; i < app->accesses.all.count; i++) {
        const struct kd_block_access *access = &app->accesses.all.items[i];
        balance[access->dataset] +=
            kd_is_hit(access) ? misses_per_hit : -(access->kind != KD_ACCESS_COMPUTED);
    }
    bool *is_seldom_hit = kd_alloc(app->datasets.count, sizeof *is_seldom_hit);
    for (size_t i = 0; i < app->datasets.count; i++)
        is_seldom_hit[i] =
            balance[i] < 0 && app->datasets.items[i].persistence.level != KD_NOT_PERSISTED;
    free(balance);
    return is_seldom_hit;
}

struct kd_saving kd_recorded_loss(const struct kd_application *app, enum kd_access_kind kind)
{
    const struct kd_block_accesses *accesses = &app->accesses;
    bool is_of_eviction = kind == KD_ACCESS_RECOMPUTED;
    bool *is_seldom_hit = find_seldom_hit(app);
    struct kd_saving *by_task = kd_task_savings_new(app);
    for (size_t task = 0; task < app->log.tasks.count; task++) {
        double disk_seconds =
            app->profile.costs.disk.write_seconds_per_byte * accesses->spilled_bytes.items[task];
        for (size_t i = accesses->first.items[task]; i < accesses->first.items[task + 1]; i++) {
            const struct kd_block_access *access = &accesses->all.items[i];
            disk_seconds += access->kind == KD_ACCESS_DISK_HIT ? (double)access->seconds : 0;
            if (access->kind == kind)
                kd_saving_add(&by_task[task], (double)access->seconds, RECOMPUTATION_MARGIN);
            if (access->kind == kind && is_seldom_hit[access->dataset])
                by_task[task].high += app->log.tasks.items[task].run_seconds;
        }
        kd_saving_add(&by_task[task], is_of_eviction ? disk_seconds : 0, DISK_MARGIN);
    }
    struct kd_saving loss = kd_task_savings_total(by_task, app);
    free(by_task);
    free(is_seldom_hit);
    return loss;
}

/* The share is a model's, so it is less certain the further it is from both none and all. */
struct kd_saving kd_baseline_share_of_loss(const struct kd_baseline *self, double share)
{
    const struct kd_saving *loss = &self->eviction_loss;
    share = fmin(share, 1);
    double doubt = share > 0 ? share * (1 - share) : 0;
    return (struct kd_saving){loss->seconds * share,
                              (share > 0 ? loss->low : loss->high) * (share - doubt),
                              (share > 0 ? loss->high : loss->low) * (share + doubt)};
}

/* ---- Finding the baseline ---- */

static uint64_t size_with_replicas(const void *application, uint32_t dataset, uint32_t partition)
{
    const struct kd_application *app = application;
    uint32_t copies = app->is_spark ? app->datasets.items[dataset].rdd->replication : 1;
    return kd_costs_bytes(&app->profile.costs, dataset, partition) *
           KD_MIN(copies, app->profile.executors);
}

static void list_persistence(struct kd_baseline *self)
{
    const struct kd_application *app = self->application;
    self->persistence = kd_alloc(app->profile.dag.datasets.count, sizeof *self->persistence);
    for (size_t i = 0; i < app->profile.dag.datasets.count; i++) {
        const struct kd_dag_dataset *dataset = &app->profile.dag.datasets.items[i];
        uint32_t job = dataset->last_cached_job;
        self->persistence[i] =
            app->is_spark
                ? app->datasets.items[i].persistence
                : (struct kd_persistence){dataset->level, .end = job == KD_NONE ? job : job + 1};
    }
}

/* The plugin evicts dead blocks first, which is close to dropping each dataset after its last use.
 */
static struct kd_persistence *unpersist_after_last_use(const struct kd_baseline *self)
{
    const struct kd_application *app = self->application;
    struct kd_persistence *persistence =
        kd_copy(self->persistence, app->datasets.count, sizeof *persistence);
    for (size_t i = 0; i < app->datasets.count; i++)
        persistence[i].end = 0;
    for (size_t task = 0; task < app->log.tasks.count; task++)
        for (size_t i = app->accesses.first.items[task]; i < app->accesses.first.items[task + 1];
             i++) {
            uint32_t dataset = app->accesses.all.items[i].dataset;
            uint32_t end =
                KD_MIN(app->log.tasks.items[task].stage + 1, self->persistence[dataset].end);
            persistence[dataset].end = KD_MAX(persistence[dataset].end, end);
        }
    return persistence;
}

/* Misses that were the plugin's own fault must not be put down to a lack of memory, which would
 * flatter the plugin. So for its runs the recorded misses are only an upper bound. */
static void fit_to_log(struct kd_baseline *self)
{
    struct kd_application *app = self->application;
    bool has_plugin = app->log.settings.has_plugin;
    struct kd_persistence *with_plugin = has_plugin ? unpersist_after_last_use(self) : NULL;
    struct kd_log_replay_config config = {has_plugin ? with_plugin : self->persistence,
                                          app->pool_bytes, .keeps_pools = true};
    self->outcome = (struct kd_outcome){app->timeline.busy_seconds,
                                        .counts.misses = app->recorded.recomputed_blocks,
                                        .counts.disk_hits = app->recorded.disk_hits};
    self->is_reproduced = kd_fit_memory(app, &config, &self->outcome, has_plugin);
    self->memory_model = self->is_reproduced ? config.memory : (struct kd_memory_model){1, true};
    double bytes = (double)app->execution_bytes * self->memory_model.execution_share;
    app->execution_bytes =
        KD_MIN((uint64_t)bytes + self->memory_model.other_bytes, app->pool_bytes);
    free(with_plugin);
}

static bool choose_memory(struct kd_baseline *self, const struct kd_size *memory,
                          struct kd_error *error)
{
    struct kd_application *app = self->application;
    self->memory_bytes =
        memory ? kd_size_bytes(*memory, self->working_set_bytes) : self->working_set_bytes;
    self->is_reproduced = true;
    if (!app->is_spark)
        return true;
    bool is_memory_recorded = app->pool_bytes > 0;
    if (!is_memory_recorded && !memory && app->log.counts.persisted_datasets > 0)
        return KD_FAIL(error, "this log does not record the executors' memory: give --memory");
    if (!is_memory_recorded)
        app->pool_bytes = self->memory_bytes;
    fit_to_log(self);
    if (!is_memory_recorded || !memory || !self->is_reproduced)
        self->memory_bytes = kd_application_storage_bytes(app);
    self->is_recorded = self->memory_bytes == kd_application_storage_bytes(app);
    return true;
}

bool kd_baseline_find(struct kd_baseline *self, const struct kd_size *memory,
                      struct kd_error *error)
{
    const struct kd_application *app = self->application;
    const struct kd_profile *profile = &app->profile;
    self->plan.dag = &profile->dag;
    if (!kd_plan_extend(&self->plan, error))
        return false;
    uint32_t executors = app->is_spark ? app->caching_executors : profile->executors;
    self->scenario = (struct kd_scenario){&self->plan, &profile->costs, executors, profile->cores};
    self->scenario.has_locality = self->scenario.unrolls = app->is_spark;
    self->working_set_bytes = kd_working_set_bytes(&self->plan, executors, size_with_replicas, app);
    list_persistence(self);
    if (!choose_memory(self, memory, error) ||
        !predict(self, (struct kd_change){KD_UNLIMITED}, &self->unlimited, error))
        return false;
    self->modelled = self->outcome;
    if (self->is_reproduced &&
        !predict(self, (struct kd_change){self->memory_bytes}, &self->modelled, error))
        return false;
    if (self->is_recorded) {
        self->eviction_loss = kd_recorded_loss(app, KD_ACCESS_RECOMPUTED);
    } else {
        self->outcome = self->modelled;
        kd_saving_add(&self->eviction_loss, self->modelled.seconds - self->unlimited.seconds,
                      app->is_spark ? KD_MODEL_MARGIN : KD_EXACT);
        self->eviction_loss.high = fmin(self->eviction_loss.high, self->outcome.seconds);
    }
    return true;
}

void kd_baseline_free(struct kd_baseline *self)
{
    kd_plan_free(&self->plan);
    free(self->persistence);
}

uint32_t kd_baseline_action_of(const struct kd_baseline *self, uint32_t stage)
{
    return self->application->is_spark ? self->application->stages.items[stage].action
                                       : self->plan.schedule.stages.items[stage].job;
}

uint32_t kd_baseline_end_after(const struct kd_baseline *self, uint32_t action)
{
    return 1 + (self->application->is_spark ? self->application->actions.items[action].last_stage
                                            : action);
}
