#include "driver/commands.h"

static void add_policy_settings(Kd__Wire__StartRun *start, const struct kd_cache_config *config,
                                kd_parts *parts)
{
    start->settings =
        kd_parts_messages(parts, &kd__wire__setting__descriptor, config->settings->all.count);
    for (const struct kd_option *option = config->policy->options; option && option->name; option++)
        if (kd_setting_given(config->settings, option->name)) {
            Kd__Wire__Setting *setting = start->settings[start->n_settings++];
            setting->name = (char *)option->name;
            setting->value = (char *)kd_setting_text(config->settings, option->name);
        }
}

bool kd_send_start_run(struct kd_cluster *cluster, const struct kd_cache_config *config,
                       uint32_t lane_count, struct kd_error *error)
{
    kd_parts parts = {0};
    Kd__Wire__StartRun start = KD__WIRE__START_RUN__INIT;
    start.policy = (char *)config->policy->name;
    start.capacity_bytes = config->capacity_bytes;
    start.drops_dead_blocks = config->drops_dead_blocks;
    start.lane_count = lane_count;
    add_policy_settings(&start, config, &parts);
    Kd__Wire__Command command = KD__WIRE__COMMAND__INIT;
    command.kind_case = KD__WIRE__COMMAND__KIND_START_RUN;
    command.start_run = &start;
    bool ok = kd_cluster_broadcast(cluster, &command, error);
    kd_parts_free(&parts);
    for (uint32_t i = 0; ok && i < kd_cluster_size(cluster); i++) {
        struct kd_letter letter;
        ok = kd_cluster_receive(cluster, KD__WIRE__REPORT__KIND_READY, &letter, error);
        kd_letter_free(&letter);
    }
    return ok;
}

static void describe_dataset(Kd__Wire__Dataset *wire, const struct kd_dag *dag,
                             const struct kd_dataset *dataset, kd_parts *parts)
{
    const struct kd_dag_dataset *entry = &dag->datasets.items[dataset->id];
    wire->name = entry->name;
    wire->partitions = entry->partitions;
    wire->storage_level = entry->level;
    if (dataset->op)
        wire->operator_name = (char *)dataset->op->name;
    else
        wire->input = dataset->app->spec.input->file_name;
    wire->n_parents = entry->edge_end - entry->first_edge;
    wire->parents = kd_parts_messages(parts, &kd__wire__parent__descriptor, wire->n_parents);
    for (size_t i = 0; i < wire->n_parents; i++) {
        wire->parents[i]->dataset = dag->edges.items[entry->first_edge + i].parent;
        wire->parents[i]->is_wide = dag->edges.items[entry->first_edge + i].is_wide;
    }
}

static void describe_state(Kd__Wire__DatasetState *wire, const struct kd_dag *dag,
                           const struct kd_dataset *dataset)
{
    wire->dataset = dataset->id;
    wire->is_held = dag->datasets.items[dataset->id].is_held;
    wire->last_cached_job = dag->datasets.items[dataset->id].last_cached_job;
    wire->broadcast.data = (uint8_t *)dataset->broadcast.items;
    wire->broadcast.len = dataset->broadcast.count;
}

bool kd_send_declare(struct kd_cluster *cluster, const struct kd_program *program,
                     enum kd_horizon horizon, struct kd_error *error)
{
    const struct kd_dag *dag = &program->dag;
    struct kd_dataset *const *datasets = program->datasets.items;
    kd_parts parts = {0};
    Kd__Wire__Declare declare = KD__WIRE__DECLARE__INIT;
    declare.sees_only_the_job = horizon == KD_HORIZON_JOB;

    declare.n_datasets = dag->datasets.count - program->sealed_datasets;
    declare.datasets =
        kd_parts_messages(&parts, &kd__wire__dataset__descriptor, declare.n_datasets);
    for (size_t i = 0; i < declare.n_datasets; i++)
        describe_dataset(declare.datasets[i], dag, datasets[program->sealed_datasets + i], &parts);

    declare.n_jobs = dag->jobs.count - program->sealed_jobs;
    declare.jobs = kd_parts_messages(&parts, &kd__wire__job__descriptor, declare.n_jobs);
    for (size_t i = 0; i < declare.n_jobs; i++) {
        declare.jobs[i]->dataset = dag->jobs.items[program->sealed_jobs + i].dataset;
        declare.jobs[i]->lane = dag->jobs.items[program->sealed_jobs + i].lane;
    }

    declare.n_states = program->changed.count;
    declare.states =
        kd_parts_messages(&parts, &kd__wire__dataset_state__descriptor, declare.n_states);
    for (size_t i = 0; i < declare.n_states; i++)
        describe_state(declare.states[i], dag, datasets[program->changed.items[i]]);

    Kd__Wire__Command command = KD__WIRE__COMMAND__INIT;
    command.kind_case = KD__WIRE__COMMAND__KIND_DECLARE;
    command.declare = &declare;
    bool ok = declare.n_datasets + declare.n_jobs + declare.n_states == 0 ||
              kd_cluster_broadcast(cluster, &command, error);
    kd_parts_free(&parts);
    return ok;
}

bool kd_send_run_stage(struct kd_cluster *cluster, uint32_t stage, uint32_t partitions, double time,
                       struct kd_error *error)
{
    Kd__Wire__RunStage run = KD__WIRE__RUN_STAGE__INIT;
    run.stage = stage;
    run.time = time;
    run.partitions = kd_alloc(partitions, sizeof *run.partitions);
    Kd__Wire__Command command = KD__WIRE__COMMAND__INIT;
    command.kind_case = KD__WIRE__COMMAND__KIND_RUN_STAGE;
    command.run_stage = &run;
    uint32_t executors = kd_cluster_size(cluster);
    bool ok = true;
    for (uint32_t executor = 0; ok && executor < executors; executor++) {
        run.n_partitions = 0;
        for (uint32_t p = 0; p < partitions; p++)
            if (kd_executor_of(p, executors) == executor)
                run.partitions[run.n_partitions++] = p;
        ok = kd_cluster_send(cluster, executor, &command, error);
    }
    free(run.partitions);
    return ok;
}
