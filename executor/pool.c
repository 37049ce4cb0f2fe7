#include "executor/pool.h"

#include "executor/task.h"
#include "proto/events.h"

/* Operators may keep tables on the stack, and some systems give threads very little. */
enum {
    STACK_BYTES = 8 << 20
};

struct kd_pool {
    struct kd_session *session;
    void *context;
    void *reports;
    const Kd__Wire__Welcome *cluster;
    KD_VECTOR(pthread_t) threads;

    pthread_cond_t has_news;
    kd_indices partitions;
    size_t started;
    size_t ended;
    bool is_stopping;
};

void kd_report_failure(void *reports, uint32_t executor, struct kd_error *cause)
{
    Kd__Wire__Failure failure = KD__WIRE__FAILURE__INIT;
    failure.message = cause->message;
    Kd__Wire__Report report = KD__WIRE__REPORT__INIT;
    report.executor = executor;
    report.kind_case = KD__WIRE__REPORT__KIND_FAILURE;
    report.failure = &failure;
    struct kd_error error;
    if (!kd_send(reports, NULL, &report.base, NULL, &error)) {
        /* The driver would wait for ever, but it does notice a death. */
        fprintf(stderr, "kindling: executor %u: %s\n", executor, cause->message);
        _Exit(1);
    }
}

static bool report_done(struct kd_pool *self, uint32_t partition, kd_frames *result,
                        struct kd_error *error)
{
    struct kd_session *session = self->session;
    kd_parts parts = {0};
    Kd__Wire__TaskDone done = KD__WIRE__TASK_DONE__INIT;
    done.partition = partition;
    done.n_events = session->unreported.count;
    done.events = kd_parts_messages(&parts, &kd__wire__event__descriptor, done.n_events);
    for (size_t i = 0; i < done.n_events; i++)
        kd_event_to_wire(&session->unreported.items[i], done.events[i]);
    session->unreported.count = 0;
    done.deciding_seconds = session->deciding_seconds;
    session->deciding_seconds = 0;

    Kd__Wire__Report report = KD__WIRE__REPORT__INIT;
    report.executor = session->scratch.executor;
    report.kind_case = KD__WIRE__REPORT__KIND_TASK_DONE;
    report.task_done = &done;
    bool ok = kd_send(self->reports, NULL, &report.base, result, error);
    kd_parts_free(&parts);
    return ok;
}

static void *run_tasks(void *argument)
{
    struct kd_pool *self = argument;
    struct kd_session *session = self->session;
    struct kd_runner runner = {
        .session = session,
        .shuffles = {.context = self->context,
                     .cluster = self->cluster,
                     .scratch = &session->scratch},
    };
    pthread_mutex_lock(&session->lock);
    while (!self->is_stopping) {
        if (self->started == self->partitions.count) {
            pthread_cond_wait(&self->has_news, &session->lock);
            continue;
        }
        uint32_t partition = self->partitions.items[self->started++];
        kd_frames result = {0};
        struct kd_error error;
        if (!kd_runner_run(&runner, partition, &result, &error) ||
            !report_done(self, partition, &result, &error))
            kd_report_failure(self->reports, session->scratch.executor, &error);
        self->ended++;
    }
    pthread_mutex_unlock(&session->lock);
    kd_runner_free(&runner);
    return NULL;
}

struct kd_pool *kd_pool_start(struct kd_session *session, void *context, void *reports,
                              const Kd__Wire__Welcome *cluster, struct kd_error *error)
{
    struct kd_pool *self = kd_alloc(1, sizeof *self);
    *self = (struct kd_pool){
        .session = session, .context = context, .reports = reports, .cluster = cluster};
    pthread_cond_init(&self->has_news, NULL);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    int cause = 0;
    while (cause == 0 && self->threads.count < cluster->cores) {
        pthread_t thread;
        cause = pthread_create(&thread, &attributes, run_tasks, self);
        if (cause == 0)
            KD_PUSH(self->threads, thread);
    }
    pthread_attr_destroy(&attributes);
    if (cause == 0)
        return self;
    kd_error_set(error, "cannot start a task thread: %s", strerror(cause));
    kd_pool_stop(self);
    return NULL;
}

void kd_pool_stop(struct kd_pool *self)
{
    if (!self)
        return;
    pthread_mutex_lock(&self->session->lock);
    self->is_stopping = true;
    pthread_cond_broadcast(&self->has_news);
    pthread_mutex_unlock(&self->session->lock);
    for (size_t i = 0; i < self->threads.count; i++)
        pthread_join(self->threads.items[i], NULL);
    pthread_cond_destroy(&self->has_news);
    free(self->threads.items);
    free(self->partitions.items);
    free(self);
}

void kd_pool_submit(struct kd_pool *self, const uint32_t *partitions, size_t count)
{
    self->partitions.count = self->started = self->ended = 0;
    for (size_t i = 0; i < count; i++)
        KD_PUSH(self->partitions, partitions[i]);
    pthread_cond_broadcast(&self->has_news);
}

bool kd_pool_is_busy(const struct kd_pool *self)
{
    return self && self->ended < self->partitions.count;
}
