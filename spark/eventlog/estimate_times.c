/* Spark times a whole task, but not the operators within it. Here the RDDs from one line of the
 * program count as one operator, with one cost. Tasks run different sets of operators, as when one
 * task computes a block and a later task hits it, and that lets the costs be told apart.
 *
 * The costs are fitted by Richardson-Lucy iteration: scale each cost by the error of its tasks, and
 * repeat. No cost turns negative, and operators that always run together keep their first ratio.
 * A first fit shares each cost among operators of the same kind on the same input, which is the
 * best guess for a line that ran only once. Each task's time is then divided among its operators by
 * those costs. The remainder goes to the stage's output, which is written once, so that the profile
 * adds up to the recorded run. */
#include <math.h>
#include <xxhash.h>

#include "spark/eventlog/call_sites.h"
#include "spark/eventlog/steps.h"

enum {
    FIT_ROUNDS = 25
};

/* A JVM loads and compiles code when it first runs it, which a recomputation does not repeat. So a
 * cold task has little weight, and decides a cost only if no warm task runs that operator. */
static const double COLD_WEIGHT = 1e-3;

/* Even after its first tasks, code takes up to three times as long until it has run for about a
 * second. That does not apply to a task that mostly waits, for Python or a disk. */
static const double YOUNG_CODE_EXCESS = 2;
static const double YOUNG_CODE_SECONDS = 1;

struct operator_cost {
    double seconds;
    double ratios; /* measured time over fitted time, summed over this round's uses */
    double uses;
    double run_seconds; /* in the tasks whose time has been divided so far */
};

struct time_fit {
    struct kd_application *app;
    struct operator_cost *operators; /* at most two for each dataset and each stage */
    struct kd_map operator_of_hash;
    uint32_t *operator_of_dataset;
    uint32_t *operator_of_output; /* by stage */
    bool *is_cold;                /* by task */
    kd_indices task_operators;    /* one task's operators: see list_operators */
};

/* ---- Operators ---- */

static uint32_t operator_for(struct time_fit *self, uint64_t hash, double first_guess)
{
    if (kd_map_get(&self->operator_of_hash, hash) == KD_NONE)
        self->operators[self->operator_of_hash.count].seconds = first_guess;
    return kd_map_add(&self->operator_of_hash, hash);
}

static uint64_t hash_origin(const struct kd_spark_dataset *dataset, uint64_t seed)
{
    const struct kd_log_rdd *rdd = dataset->rdd;
    seed += *rdd->call_site ? rdd->partitions : rdd->id; /* Call sites came in Spark 1.6. */
    seed = XXH3_64bits_withSeed(rdd->call_site, strlen(rdd->call_site), seed);
    seed += dataset->persistence.level == KD_NOT_PERSISTED ? 0 : dataset->origin_hash;
    return XXH3_64bits_withSeed(rdd->name, strlen(rdd->name), seed + dataset->is_checkpoint_data);
}

static uint64_t hash_operation(const char *site, uint64_t seed)
{
    return XXH3_64bits_withSeed(site, (size_t)kd_operation_length(site), seed);
}

/* A dataset's kind is its operation and the kinds of its narrow parents, without their lines. The
 * lineage of a kind ends at a dataset that is persisted or has no narrow parent. */
static uint64_t *find_kinds(const struct kd_application *app)
{
    const struct kd_dag *dag = &app->profile.dag;
    uint64_t *kinds = kd_alloc(dag->datasets.count, sizeof *kinds);
    for (uint32_t i = 0; i < dag->datasets.count; i++) {
        const struct kd_dag_dataset *entry = &dag->datasets.items[i];
        const struct kd_spark_dataset *dataset = &app->datasets.items[i];
        uint64_t parents = 0;
        for (uint32_t edge = entry->first_edge; edge < entry->edge_end; edge++)
            parents += dag->edges.items[edge].is_wide ? 0 : kinds[dag->edges.items[edge].parent];
        kinds[i] = parents == 0 || entry->level != KD_NOT_PERSISTED
                       ? hash_origin(dataset, KD_MEMORY_AND_DISK + 1)
                       : hash_operation(dataset->rdd->call_site, parents);
    }
    return kinds;
}

/* First guesses, as multiples of a map. Reading, joining and shuffle writing are heavy, and storing
 * a block adds 1. */
enum {
    LIGHT_OPERATOR = 1,
    HEAVY_OPERATOR = 3
};

static double first_guess(const struct kd_application *app, uint32_t dataset)
{
    const struct kd_dag_dataset *entry = &app->profile.dag.datasets.items[dataset];
    bool is_heavy =
        app->datasets.items[dataset].reads_shuffle || entry->edge_end - entry->first_edge != 1;
    return (is_heavy ? HEAVY_OPERATOR : LIGHT_OPERATOR) + (entry->level != KD_NOT_PERSISTED);
}

/* If stages of different kinds compute a dataset and take much the same time, then most of that
 * time is the dataset's. The fit undoes this guess if their times differ. */
static void favour_shared_operators(struct time_fit *self)
{
    const double favour = 8;
    const struct kd_application *app = self->app;
    uint32_t *first_output = kd_alloc(app->datasets.count, sizeof *first_output);
    bool *is_shared = kd_alloc_zeroed(self->operator_of_hash.count, sizeof *is_shared);
    memset(first_output, 0xff, app->datasets.count * sizeof *first_output);
    for (size_t task = 0; task < app->log.tasks.count; task++) {
        uint32_t output = self->operator_of_output[app->log.tasks.items[task].stage];
        for (size_t i = app->accesses.first.items[task]; i < app->accesses.first.items[task + 1];
             i++) {
            uint32_t dataset = app->accesses.all.items[i].dataset;
            if (app->accesses.all.items[i].kind != KD_ACCESS_COMPUTED)
                continue;
            first_output[dataset] =
                first_output[dataset] == KD_NONE ? output : first_output[dataset];
            is_shared[self->operator_of_dataset[dataset]] |= first_output[dataset] != output;
        }
    }
    for (size_t i = 0; i < self->operator_of_hash.count; i++)
        self->operators[i].seconds *= is_shared[i] ? favour : 1;
    free(first_output);
    free(is_shared);
}

static void find_operators_by_kind(struct time_fit *self)
{
    const struct kd_application *app = self->app;
    uint64_t *kinds = find_kinds(app);
    for (uint32_t i = 0; i < app->datasets.count; i++)
        self->operator_of_dataset[i] = operator_for(self, kinds[i], first_guess(app, i));
    for (size_t i = 0; i < app->stages.count; i++) {
        const struct kd_log_stage *stage = &app->log.stages.items[i];
        if (stage->task_count == 0)
            continue;
        uint64_t seed = kinds[app->stages.items[i].dataset] + 1 + stage->writes_shuffle;
        self->operator_of_output[i] =
            operator_for(self, hash_operation(stage->name, seed),
                         stage->writes_shuffle ? HEAVY_OPERATOR : LIGHT_OPERATOR);
    }
    free(kinds);
    favour_shared_operators(self);
}

/* Each operator starts from the cost of its kind. */
static void find_operators_by_line(struct time_fit *self)
{
    const struct kd_application *app = self->app;
    const struct kd_dag *dag = &app->profile.dag;
    for (uint32_t i = 0; i < dag->datasets.count; i++) {
        const struct kd_dag_dataset *entry = &dag->datasets.items[i];
        uint64_t hash = hash_origin(&app->datasets.items[i], entry->level);
        for (uint32_t edge = entry->first_edge; edge < entry->edge_end; edge++)
            hash = hash_origin(&app->datasets.items[dag->edges.items[edge].parent], hash);
        uint32_t *cost = &self->operator_of_dataset[i];
        *cost = operator_for(self, hash, self->operators[*cost].seconds);
    }
    for (size_t i = 0; i < app->stages.count; i++) {
        const struct kd_log_stage *stage = &app->log.stages.items[i];
        if (stage->task_count == 0)
            continue;
        uint64_t seed = self->operator_of_dataset[app->stages.items[i].dataset];
        uint64_t hash = XXH3_64bits_withSeed(stage->name, strlen(stage->name),
                                             2 * seed + stage->writes_shuffle);
        uint32_t *cost = &self->operator_of_output[i];
        *cost = operator_for(self, hash, self->operators[*cost].seconds);
    }
}

/* Puts a task's operators in `task_operators`, and returns the sum of their fitted costs. */
static double list_operators(struct time_fit *self, size_t task)
{
    const struct kd_block_accesses *accesses = &self->app->accesses;
    self->task_operators.count = 0;
    KD_PUSH(self->task_operators, self->operator_of_output[self->app->log.tasks.items[task].stage]);
    for (size_t i = accesses->first.items[task]; i < accesses->first.items[task + 1]; i++)
        if (!kd_is_hit(&accesses->all.items[i]))
            KD_PUSH(self->task_operators,
                    self->operator_of_dataset[accesses->all.items[i].dataset]);
    double seconds = 0;
    for (size_t i = 0; i < self->task_operators.count; i++)
        seconds += self->operators[self->task_operators.items[i]].seconds;
    return seconds;
}

/* A task is cold if it starts before its executor has run each of its operators once. */
static void find_cold_tasks(struct time_fit *self)
{
    const struct kd_log_task *tasks = self->app->log.tasks.items;
    struct kd_map first_task_of_key = {0};
    memset(self->is_cold, 0, self->app->log.tasks.count * sizeof *self->is_cold);
    for (uint32_t i = 0; i < self->app->log.tasks.count; i++) {
        list_operators(self, i);
        for (size_t n = 0; n < self->task_operators.count; n++) {
            uint64_t key = (uint64_t)tasks[i].executor << 32 | self->task_operators.items[n];
            if (kd_map_get(&first_task_of_key, key) == KD_NONE)
                kd_map_put(&first_task_of_key, key, i);
            const struct kd_log_task *first = &tasks[kd_map_get(&first_task_of_key, key)];
            self->is_cold[i] |= first->start_seconds + first->run_seconds > tasks[i].start_seconds;
        }
    }
    kd_map_free(&first_task_of_key);
}

/* ---- The fit ---- */

static double measured_to_fitted(struct time_fit *self, size_t index)
{
    const struct kd_log_task *task = &self->app->log.tasks.items[index];
    double fitted = list_operators(self, index);
    return fitted > 1e-12 ? KD_MAX(task->run_seconds - task->shuffle_write_seconds, 0) / fitted : 0;
}

static void refine(struct time_fit *self)
{
    for (size_t task = 0; task < self->app->log.tasks.count; task++) {
        double ratio = measured_to_fitted(self, task);
        double weight = self->is_cold[task] ? COLD_WEIGHT : 1;
        for (size_t i = 0; i < self->task_operators.count; i++) {
            self->operators[self->task_operators.items[i]].ratios += weight * ratio;
            self->operators[self->task_operators.items[i]].uses += weight;
        }
    }
    for (size_t i = 0; i < self->operator_of_hash.count; i++) {
        struct operator_cost *cost = &self->operators[i];
        double seconds = cost->uses > 0 ? cost->seconds * cost->ratios / cost->uses : 0;
        *cost = (struct operator_cost){seconds};
    }
}

static void fit_costs(struct time_fit *self)
{
    find_cold_tasks(self);
    for (unsigned round = 0; round < FIT_ROUNDS; round++)
        refine(self);
}

/* Returns the share of an operator's time in this task that it would take once it is compiled. */
static double compiled_share(const struct time_fit *self, const struct kd_log_task *task,
                             const struct operator_cost *cost)
{
    double age = cost->run_seconds / self->app->profile.executors;
    double slowdown = 1 + YOUNG_CODE_EXCESS * exp(-age / YOUNG_CODE_SECONDS);
    double in_jvm = fmin(2 * task->cpu_seconds / fmax(task->run_seconds, 1e-3), 1);
    return 1 - in_jvm * (1 - 1 / slowdown);
}

/* Adds a sample for each block that the task computed, and returns the rest of the task's time. */
static double divide_task_time(struct time_fit *self, size_t index,
                               kd_partition_samples *by_dataset)
{
    const struct kd_log_task *task = &self->app->log.tasks.items[index];
    double ratio = measured_to_fitted(self, index);
    ratio = self->is_cold[index] ? KD_MIN(ratio, 1) : ratio;
    double left = task->end_seconds - task->start_seconds;
    const struct kd_costs *costs = &self->app->profile.costs;
    const size_t *first = self->app->accesses.first.items;
    for (size_t i = first[index]; i < first[index + 1]; i++) {
        struct kd_block_access *access = &self->app->accesses.all.items[i];
        if (access->kind == KD_ACCESS_DISK_HIT)
            access->seconds =
                (float)(costs->disk.read_seconds_per_byte *
                        (double)kd_costs_bytes(costs, access->dataset, access->partition));
        if (kd_is_hit(access))
            continue;
        struct operator_cost *cost = &self->operators[self->operator_of_dataset[access->dataset]];
        access->seconds = (float)(ratio * cost->seconds);
        cost->run_seconds += ratio * cost->seconds;
        double seconds = ratio * cost->seconds * compiled_share(self, task, cost);
        KD_PUSH(by_dataset[access->dataset],
                (struct kd_partition_sample){access->partition, seconds});
        left -= seconds;
    }
    return KD_MAX(left, 0);
}

static void fill_series(struct time_fit *self)
{
    const struct kd_application *app = self->app;
    const struct kd_dag_dataset *datasets = app->profile.dag.datasets.items;
    struct kd_costs *costs = &self->app->profile.costs;
    kd_partition_samples *by_dataset = kd_alloc_zeroed(app->datasets.count, sizeof *by_dataset);
    kd_partition_samples *by_stage = kd_alloc_zeroed(app->stages.count, sizeof *by_stage);
    for (size_t i = 0; i < app->log.tasks.count; i++) {
        const struct kd_log_task *task = &app->log.tasks.items[i];
        double left = divide_task_time(self, i, by_dataset);
        if (app->stages.items[task->stage].is_in_profile)
            KD_PUSH(by_stage[task->stage], (struct kd_partition_sample){task->partition, left});
    }
    for (size_t i = 0; i < app->datasets.count; i++)
        costs->datasets.items[i].seconds =
            kd_average_samples(&by_dataset[i], datasets[i].partitions);
    for (size_t i = 0; i < app->stages.count; i++) {
        const struct kd_spark_stage *stage = &app->stages.items[i];
        if (by_stage[i].count > 0)
            *(stage->ends_job ? &costs->result_seconds.items[stage->job]
                              : &costs->shuffles.items[stage->shuffle].seconds) =
                kd_average_samples(&by_stage[i], datasets[stage->dataset].partitions);
    }
    free(by_dataset);
    free(by_stage);
}

/* The busy time outside tasks is the driver's planning and scheduling. The stages share it. */
static void estimate_driver_time(struct kd_application *self)
{
    const struct kd_log_stage *stages = self->log.stages.items;
    double start = self->log.tasks.items[0].start_seconds;
    double end = start;
    for (size_t i = 0; i < self->stages.count; i++) {
        start = stages[i].task_count > 0 ? KD_MIN(start, stages[i].start_seconds) : start;
        end = KD_MAX(end, stages[i].end_seconds);
    }
    double slots = (double)self->profile.executors * self->profile.cores;
    self->recorded_seconds = end - start;
    double left = KD_MIN(self->recorded_seconds, self->timeline.busy_seconds);
    double stage_count = 0;
    for (size_t i = 0; i < self->stages.count; i++) {
        double mean = stages[i].task_seconds / KD_MAX(stages[i].task_count, 1);
        double seconds = stages[i].task_seconds + mean * stages[i].missing_tasks;
        left -= KD_MAX(seconds / slots, stages[i].longest_task_seconds);
        stage_count += self->stages.items[i].is_in_profile;
    }
    self->profile.costs.stage_seconds = KD_MAX(left, 0) / stage_count;
}

void kd_estimate_compute_times(struct kd_application *self)
{
    struct time_fit fit = {self};
    fit.operators =
        kd_alloc_zeroed(2 * (self->datasets.count + self->stages.count), sizeof *fit.operators);
    fit.operator_of_dataset = kd_alloc_zeroed(self->datasets.count, sizeof(uint32_t));
    fit.operator_of_output = kd_alloc_zeroed(self->stages.count, sizeof(uint32_t));
    fit.is_cold = kd_alloc_zeroed(self->log.tasks.count, sizeof(bool));
    find_operators_by_kind(&fit);
    fit_costs(&fit);
    find_operators_by_line(&fit);
    fit_costs(&fit);
    fill_series(&fit);
    estimate_driver_time(self);
    free(fit.operators);
    kd_map_free(&fit.operator_of_hash);
    free(fit.operator_of_dataset);
    free(fit.operator_of_output);
    free(fit.is_cold);
    free(fit.task_operators.items);
}
