#include "executor/pool.h"

#include "executor/task.h"

/* Operators may keep tables on the stack, and some systems give threads very little. */
enum {
    STACK_BYTES = 8 << 20
};

struct kd_pool {
    struct kd_session *session;
    struct kd_reporter *reporter;
    KD_VECTOR(pthread_t) threads;

    pthread_cond_t has_news;
    kd_indices partitions;
    size_t started;
    size_t ended;
    bool is_stopping;
};

static void run_task(struct kd_pool *self, struct kd_runner *runner, uint32_t partition)
{
    const struct kd_peers *peers = &self->session->peers;
    kd_frames result = {0};
    struct kd_error error;
    Kd__Wire__LostShuffle lost = KD__WIRE__LOST_SHUFFLE__INIT;
    Kd__Wire__TaskEnd end = KD__WIRE__TASK_END__INIT;
    end.partition = partition;
    bool ok = true;
    if (!peers->is_interrupted) {
        end.is_done = kd_runner_run(runner, partition, &result, &error);
        ok = end.is_done || runner->lost_shuffle != KD_NONE;
    }
    if (ok && !end.is_done && !peers->is_interrupted) {
        lost.shuffle = runner->lost_shuffle;
        lost.cause = error.message;
        end.lost = &lost;
    }
    if (!ok || !kd_report_task_end(self->reporter, self->session, end, &result, &error))
        kd_report_failure(self->reporter, &error);
}

static void *run_tasks(void *argument)
{
    struct kd_pool *self = argument;
    struct kd_session *session = self->session;
    struct kd_runner runner = {session, {&session->peers, &session->scratch}};
    pthread_mutex_lock(&session->lock);
    while (!self->is_stopping) {
        if (self->started == self->partitions.count) {
            pthread_cond_wait(&self->has_news, &session->lock);
            continue;
        }
        run_task(self, &runner, self->partitions.items[self->started++]);
        self->ended++;
    }
    pthread_mutex_unlock(&session->lock);
    kd_runner_free(&runner);
    return NULL;
}

struct kd_pool *kd_pool_start(struct kd_session *session, struct kd_reporter *reporter,
                              uint32_t cores, struct kd_error *error)
{
    struct kd_pool *self = kd_alloc(1, sizeof *self);
    *self = (struct kd_pool){.session = session, .reporter = reporter};
    pthread_cond_init(&self->has_news, NULL);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    int cause = 0;
    while (cause == 0 && self->threads.count < cores) {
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
