#include "driver/run.h"

#include <xxhash.h>

#include "base/clock.h"
#include "base/partition.h"
#include "driver/commands.h"
#include "proto/events.h"
#include "scheduler/working_set.h"

void kd_run_free(struct kd_run *self)
{
    kd_plan_free(&self->plan);
    kd_program_free(&self->program);
    kd_recorder_free(&self->recorder);
    kd_frames_free(&self->results);
    *self = (struct kd_run){0};
}

static bool declare(struct kd_run *self, struct kd_error *error)
{
    if (!kd_send_declare(self->cluster, &self->program, self->horizon, error))
        return false;
    kd_program_seal(&self->program);
    kd_costs_extend(&self->recorder.costs, &self->program.dag);
    return kd_plan_extend(&self->plan, error);
}

static bool take_event(struct kd_run *self, uint32_t executor, const Kd__Wire__Event *wire,
                       struct kd_error *error)
{
    const struct kd_dag *dag = &self->program.dag;
    struct kd_event event;
    if (!kd_event_from_wire(wire, &event) || wire->stage >= self->plan.schedule.stages.count ||
        wire->dataset >= dag->datasets.count ||
        wire->partition >= dag->datasets.items[wire->dataset].partitions)
        return KD_FAIL(error, "executor %u reported an impossible event", executor);
    event.executor = executor;
    kd_counts_add(&self->counts, &event);
    kd_recorder_add(&self->recorder, &event);
    if (self->events)
        KD_PUSH(*self->events, event);
    if (event.kind == KD_EVENT_COMPUTED)
        self->program.datasets.items[wire->dataset]->was_computed = true;
    return true;
}

/* `packed` has a place for each task's partition, which only a job's last stage fills. */
static bool await_task(struct kd_run *self, kd_frames *packed, struct kd_error *error)
{
    struct kd_letter letter;
    bool ok = kd_cluster_receive(self->cluster, KD__WIRE__REPORT__KIND_TASK_DONE, &letter, error);
    const Kd__Wire__Report *report = letter.message;
    for (size_t i = 0; ok && i < report->task_done->n_events; i++)
        ok = take_event(self, report->executor, report->task_done->events[i], error);
    self->deciding_seconds += ok ? report->task_done->deciding_seconds : 0;
    if (ok && letter.bulk.count == 1 && report->task_done->partition < packed->count) {
        packed->items[report->task_done->partition] = letter.bulk.items[0];
        letter.bulk.count = 0;
    }
    kd_letter_free(&letter);
    return ok;
}

static bool end_job(struct kd_run *self, uint32_t job, kd_frames *packed, struct kd_error *error)
{
    bool is_result = self->program.jobs.items[job].is_result;
    struct kd_partition *partitions = kd_alloc(packed->count, sizeof *partitions);
    bool ok = true;
    for (size_t i = 0; ok && i < packed->count; i++)
        ok = kd_partition_unpack(&partitions[i], packed->items[i].bytes, packed->items[i].size,
                                 error);
    ok = ok && kd_program_end_job(&self->program, job, partitions, error);
    KD_PUSH(*packed, (struct kd_frame){partitions, 0});
    for (; is_result && packed->count > 0; packed->count--)
        KD_PUSH(self->results, KD_LAST(*packed));
    return ok && declare(self, error);
}

static bool run_stage(struct kd_run *self, uint32_t index, struct kd_error *error)
{
    struct kd_stage stage = self->plan.schedule.stages.items[index];
    if (stage.job == KD_NONE)
        return true;
    uint32_t task_count = self->program.dag.datasets.items[stage.dataset].partitions;
    kd_frames packed = {0};
    KD_EXTEND(packed, task_count, 0);
    double start = kd_clock_seconds();
    kd_recorder_begin_stage(&self->recorder, index, kd_cluster_size(self->cluster));
    bool ok = kd_send_run_stage(self->cluster, index, task_count, start - self->start_clock, error);
    for (uint32_t i = 0; ok && i < task_count; i++)
        ok = await_task(self, &packed, error);
    if (ok && stage.shuffle == KD_NONE)
        ok = end_job(self, stage.job, &packed, error);
    kd_recorder_end_stage(&self->recorder, kd_clock_seconds() - start);
    kd_frames_free(&packed);
    return ok;
}

static uint64_t checksum_of(const struct kd_program *program)
{
    uint64_t hash = 0;
    for (const struct kd_app *app = program->apps; app < program->apps + program->spec.app_count;
         app++)
        for (uint32_t p = 0; app->result && p < program->spec.partitions; p++)
            for (size_t i = 0; i < KD_MAX_ARRAYS; i++)
                hash = XXH3_64bits_withSeed(app->result[p].arrays[i].items,
                                            app->result[p].arrays[i].size_bytes, hash);
    return hash;
}

bool kd_run_execute(struct kd_run *self, struct kd_cluster *cluster,
                    const struct kd_program_spec *spec, const struct kd_cache_config *config,
                    kd_events *events, struct kd_error *error)
{
    *self = (struct kd_run){.plan.dag = &self->program.dag,
                            .recorder.plan = &self->plan,
                            .events = events,
                            .cluster = cluster};
    if (!kd_program_define(&self->program, spec, error) ||
        !kd_send_start_run(cluster, config, spec->app_count, error))
        return false;
    self->horizon = self->program.is_open_ended ? KD_HORIZON_JOB : config->horizon;

    self->start_clock = kd_clock_seconds();
    bool ok = declare(self, error);
    for (uint32_t stage = 0; ok && stage < self->plan.schedule.stages.count; stage++)
        ok = run_stage(self, stage, error);
    self->seconds = kd_clock_seconds() - self->start_clock;
    self->checksum = ok ? checksum_of(&self->program) : 0;
    return ok;
}

uint64_t kd_run_working_set_bytes(const struct kd_run *self)
{
    return kd_working_set_bytes(&self->plan, kd_cluster_size(self->cluster), kd_costs_size_of,
                                &self->recorder.costs);
}
