#include "executor/session.h"

#include "base/clock.h"
#include "base/piece_file.h"
#include "executor/operators.h"

void kd_session_init(struct kd_session *self, const struct kd_workload *const *workloads,
                     const char *folder, uint32_t executor)
{
    *self = (struct kd_session){.workloads = workloads,
                                .scratch = {.folder = folder, .executor = executor}};
    pthread_mutex_init(&self->lock, NULL);
}

static void forget_run(struct kd_session *self)
{
    kd_manager_destroy(self->manager);
    self->manager = NULL;
    for (size_t i = 0; i < self->recipes.count; i++) {
        free(self->recipes.items[i].input);
        free(self->recipes.items[i].broadcast);
    }
    self->recipes.count = 0;
    self->unreported.count = 0;
    kd_plan_free(&self->plan);
    kd_dag_free(&self->dag);
    kd_settings_free(&self->settings);
}

void kd_session_free(struct kd_session *self)
{
    forget_run(self);
    free(self->recipes.items);
    free(self->unreported.items);
    kd_scratch_free(&self->scratch);
    pthread_mutex_destroy(&self->lock);
}

static void spill(struct kd_session *self, struct kd_event *event)
{
    double start = kd_clock_seconds();
    const struct kd_data *data = event->block.payload;
    char *path = kd_scratch_spill_path(&self->scratch, event->block.id);
    kd_scratch_claim(&self->scratch, path, event->block.id.dataset, true);
    kd_piece_file_write(path, &data->partition, &self->spill_failure);
    free(path);
    event->seconds = kd_clock_seconds() - start;
}

static void on_event(void *context, struct kd_event *event)
{
    struct kd_session *self = context;
    double start = kd_clock_seconds();
    if (event->kind == KD_EVENT_SPILLED)
        spill(self, event);
    else if (event->kind == KD_EVENT_EVICTED || event->kind == KD_EVENT_DROPPED)
        kd_data_destroy(event->block.payload);
    double end = kd_clock_seconds();
    if (event->kind == KD_EVENT_SPILLED || event->kind == KD_EVENT_EVICTED)
        self->deciding_seconds -= end - start;
    event->time = end - self->start_clock;
    KD_PUSH(self->unreported, *event);
}

bool kd_session_start_run(struct kd_session *self, const Kd__Wire__StartRun *start,
                          struct kd_error *error)
{
    forget_run(self);
    kd_scratch_release_all(&self->scratch);
    self->dag.lane_count = start->lane_count;
    self->plan.dag = &self->dag;
    self->config = (struct kd_cache_config){
        .policy = kd_policy_find(start->policy, error),
        .settings = &self->settings,
        .capacity_bytes = start->capacity_bytes,
        .drops_dead_blocks = start->drops_dead_blocks,
    };
    kd_policies_declare_options(&self->settings);
    bool ok = self->config.policy != NULL;
    for (size_t i = 0; ok && i < start->n_settings; i++)
        ok = kd_settings_set(&self->settings, start->settings[i]->name, start->settings[i]->value,
                             error);
    return ok;
}

static bool add_dataset(struct kd_session *self, const Kd__Wire__Dataset *dataset,
                        struct kd_error *error)
{
    kd_dag_add_dataset(&self->dag, dataset->name, dataset->partitions,
                       (enum kd_storage_level)dataset->storage_level);
    for (size_t i = 0; i < dataset->n_parents; i++)
        kd_dag_add_parent(&self->dag, dataset->parents[i]->dataset, dataset->parents[i]->is_wide);
    const struct kd_operator *op = kd_operator_find(self->workloads, dataset->operator_name);
    KD_PUSH(self->recipes, (struct kd_recipe){.op = op, .input = kd_copy_text(dataset->input)});
    return op || *dataset->input || KD_FAIL(error, "unknown operator '%s'", dataset->operator_name);
}

static void set_state(struct kd_session *self, const Kd__Wire__DatasetState *state)
{
    self->dag.datasets.items[state->dataset].is_held = state->is_held;
    if (state->last_cached_job != KD_NONE)
        kd_dag_unpersist(&self->dag, state->dataset, state->last_cached_job);
    void **broadcast = &self->recipes.items[state->dataset].broadcast;
    free(*broadcast);
    *broadcast =
        state->broadcast.len ? kd_copy(state->broadcast.data, state->broadcast.len, 1) : NULL;
}

bool kd_session_declare(struct kd_session *self, const Kd__Wire__Declare *declare,
                        struct kd_error *error)
{
    for (size_t i = 0; i < declare->n_datasets; i++)
        if (!add_dataset(self, declare->datasets[i], error))
            return false;
    for (size_t i = 0; i < declare->n_jobs; i++)
        kd_dag_add_job(&self->dag, declare->jobs[i]->dataset, declare->jobs[i]->lane);
    for (size_t i = 0; i < declare->n_states; i++)
        set_state(self, declare->states[i]);
    if (!self->manager) {
        self->config.horizon = declare->sees_only_the_job ? KD_HORIZON_JOB : KD_HORIZON_APP;
        self->manager =
            kd_manager_new(&self->plan, &self->config, 1, (struct kd_listener){on_event, self});
    }
    return kd_plan_extend(&self->plan, error);
}

bool kd_session_begin_stage(struct kd_session *self, const Kd__Wire__RunStage *run,
                            struct kd_error *error)
{
    if (!self->manager || run->stage >= self->plan.schedule.stages.count)
        return KD_FAIL(error, "stage %u was never declared", run->stage);
    self->stage = run->stage;
    self->start_clock = kd_clock_seconds() - run->time;
    kd_manager_begin_stage(self->manager, run->stage);
    kd_scratch_sweep(&self->scratch, &self->dag, &self->plan.schedule, run->stage);
    return true;
}
