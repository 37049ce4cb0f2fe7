#include "executor/executor.h"

#include <libgen.h>
#include <signal.h>
#include <unistd.h>

#include "base/cleanup.h"
#include "executor/pool.h"
#include "executor/shuffle.h"

struct executor {
    const struct kd_executor_config *config;
    void *context;
    void *commands; /* this thread's link to the driver */
    void *reports;  /* the link that all threads share */
    void *service;  /* where peers fetch shuffle output */
    struct kd_letter welcome;
    struct kd_session session;
    struct kd_pool *pool;
};

/* A terminal signals the whole process group. The driver alone decides what follows. */
static void leave_signals_to_the_driver(void)
{
    static const int ignored[] = {SIGINT, SIGHUP, SIGQUIT, SIGPIPE, SIGXFSZ};
    for (size_t i = 0; i < KD_COUNT(ignored); i++)
        signal(ignored[i], SIG_IGN);
    sigset_t none;
    sigemptyset(&none);
    pthread_sigmask(SIG_SETMASK, &none, NULL);
}

static bool say_hello(struct executor *self, struct kd_error *error)
{
    const char *driver = self->config->driver_address;
    Kd__Wire__Hello hello = KD__WIRE__HELLO__INIT;
    hello.address = kd_format("%s-%u", driver, self->config->id);
    Kd__Wire__Report report = KD__WIRE__REPORT__INIT;
    report.executor = self->config->id;
    report.kind_case = KD__WIRE__REPORT__KIND_HELLO;
    report.hello = &hello;

    self->context = kd_context_new(error);
    self->service = self->context ? kd_socket_listen(self->context, hello.address, error) : NULL;
    self->reports = self->service ? kd_socket_connect(self->context, driver, error) : NULL;
    self->commands = self->reports ? kd_socket_connect(self->context, driver, error) : NULL;
    bool ok = self->commands && kd_send(self->commands, NULL, &report.base, NULL, error);
    free(hello.address);
    return ok;
}

static bool say_ready(struct executor *self, struct kd_error *error)
{
    Kd__Wire__Ready ready = KD__WIRE__READY__INIT;
    Kd__Wire__Report report = KD__WIRE__REPORT__INIT;
    report.executor = self->config->id;
    report.kind_case = KD__WIRE__REPORT__KIND_READY;
    report.ready = &ready;
    return kd_send(self->reports, NULL, &report.base, NULL, error);
}

static bool obey(struct executor *self, const Kd__Wire__Command *command, struct kd_error *error)
{
    if (!self->pool || kd_pool_is_busy(self->pool))
        return KD_FAIL(error, "a command came out of turn");
    switch (command->kind_case) {
    case KD__WIRE__COMMAND__KIND_START_RUN:
        return kd_session_start_run(&self->session, command->start_run, error) &&
               say_ready(self, error);
    case KD__WIRE__COMMAND__KIND_DECLARE:
        return kd_session_declare(&self->session, command->declare, error);
    case KD__WIRE__COMMAND__KIND_RUN_STAGE:
        if (!kd_session_begin_stage(&self->session, command->run_stage, error))
            return false;
        kd_pool_submit(self->pool, command->run_stage->partitions,
                       command->run_stage->n_partitions);
        return true;
    default:
        return KD_FAIL(error, "unknown command");
    }
}

static bool take_command(struct executor *self, struct kd_error *error)
{
    struct kd_letter letter;
    bool ok = kd_receive(self->commands, &kd__wire__command__descriptor, &letter, error);
    const Kd__Wire__Command *command = letter.message;
    if (ok && command->kind_case == KD__WIRE__COMMAND__KIND_WELCOME && !self->welcome.message) {
        self->welcome = letter;
        self->pool =
            kd_pool_start(&self->session, self->context, self->reports, command->welcome, error);
        return self->pool != NULL;
    }
    pthread_mutex_lock(&self->session.lock);
    ok = ok && obey(self, command, error);
    pthread_mutex_unlock(&self->session.lock);
    kd_letter_free(&letter);
    return ok;
}

static bool serve_until_dismissed(struct executor *self, struct kd_error *error)
{
    enum {
        LIFELINE,
        COMMANDS,
        SERVICE
    };
    zmq_pollitem_t items[] = {
        [LIFELINE] = {.fd = STDIN_FILENO, .events = ZMQ_POLLIN},
        [COMMANDS] = {.socket = self->commands, .events = ZMQ_POLLIN},
        [SERVICE] = {.socket = self->service, .events = ZMQ_POLLIN},
    };
    while (kd_poll(items, KD_COUNT(items), -1, error)) {
        if (items[LIFELINE].revents)
            return true;
        if ((items[COMMANDS].revents && !take_command(self, error)) ||
            (items[SERVICE].revents &&
             !kd_shuffle_serve(self->service, &self->session.scratch, error))) {
            pthread_mutex_lock(&self->session.lock);
            kd_report_failure(self->reports, self->config->id, error);
            pthread_mutex_unlock(&self->session.lock);
        }
    }
    return false;
}

/* Only a folder that a driver made, whatever the command line says. */
static void remove_if_ours(const char *folder)
{
    const char *name = strrchr(folder, '/');
    if (name && strlen(name) == strlen("/kindling-XXXXXX") &&
        strncmp(name, "/kindling-", strlen("/kindling-")) == 0)
        kd_remove_path(folder);
}

static void remove_folders(const struct kd_executor_config *config)
{
    remove_if_ours(config->folder);
    const char *scheme_end = strstr(config->driver_address, "://");
    char *socket_path = kd_copy_text(scheme_end ? scheme_end + strlen("://") : "");
    remove_if_ours(dirname(socket_path));
    free(socket_path);
}

bool kd_executor_serve(const struct kd_executor_config *config, struct kd_error *error)
{
    leave_signals_to_the_driver();
    kd_memory_tune_for_blocks();
    struct executor self = {.config = config};
    kd_session_init(&self.session, config->workloads, config->folder, config->id);
    bool ok = say_hello(&self, error) && serve_until_dismissed(&self, error);

    pthread_mutex_lock(&self.session.lock);
    if (ok)
        remove_folders(config);
    if (kd_pool_is_busy(self.pool)) /* nobody waits for these tasks, which may never end */
        _Exit(1);
    pthread_mutex_unlock(&self.session.lock);

    kd_pool_stop(self.pool);
    kd_session_free(&self.session);
    kd_letter_free(&self.welcome);
    kd_socket_close(self.commands);
    kd_socket_close(self.reports);
    kd_socket_close(self.service);
    kd_context_destroy(self.context);
    return ok;
}
