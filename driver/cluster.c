#include "driver/cluster.h"

#include <fcntl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/cleanup.h"
#include "base/units.h"

enum {
    DISMISSAL_MS = 3000
};

struct member {
    pid_t process; /* 0 once it is reaped */
    /* Our end of its standard input. Nothing is sent: each side learns of the other's end. */
    int lifeline;
    struct kd_letter hello;
};

struct kd_cluster {
    struct kd_cluster_config config;
    char *folder;
    char *socket_folder; /* NULL unless `folder`'s path is too long for a socket */
    char *address;
    void *context;
    void *socket;
    KD_VECTOR(struct member) members;
    KD_VECTOR(zmq_pollitem_t) watched; /* the socket, then each lifeline */
    bool is_assembled;
    bool has_failed;
};

static bool make_folders(struct kd_cluster *self, struct kd_error *error)
{
    const char *parent = self->config.scratch_dir ? self->config.scratch_dir : getenv("TMPDIR");
    self->folder = kd_cleanup_make_folder(parent && *parent ? parent : "/tmp", error);
    if (!self->folder)
        return false;
    const char *folder = self->folder;
    if (strlen(folder) + sizeof "/socket-4294967295" > sizeof((struct sockaddr_un){0}.sun_path))
        folder = self->socket_folder = kd_cleanup_make_folder("/tmp", error);
    /* ZeroMQ takes a leading @ to mean a socket that no folder guards. */
    if (folder)
        self->address = kd_format("ipc://%s%s/socket", *folder == '/' ? "" : "./", folder);
    return folder != NULL;
}

/* A search of PATH might find another build, so Linux is asked which file is running. */
static char *own_program(const char *as_called)
{
    char *path = realpath("/proc/self/exe", NULL);
    return path ? path : kd_copy_text(as_called);
}

static bool spawn(struct kd_cluster *self, char *program, struct kd_error *error)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0)
        return KD_FAIL_ERRNO(error, "cannot start an executor");
    fcntl(ends[0], F_SETFD, FD_CLOEXEC);
    fcntl(ends[1], F_SETFD, FD_CLOEXEC);
    struct kd_label id = kd_label("%zu", self->members.count);
    char *arguments[] = {program, "executor", "--driver",   self->address, "--id",
                         id.text, "--folder", self->folder, NULL};
    pid_t process = kd_cleanup_spawn(program, arguments, ends[1], error);
    close(ends[1]);
    if (process < 0) {
        close(ends[0]);
        return false;
    }
    KD_PUSH(self->members, (struct member){.process = process, .lifeline = ends[0]});
    KD_PUSH(self->watched, (zmq_pollitem_t){.fd = ends[0], .events = ZMQ_POLLIN});
    return true;
}

struct kd_cluster *kd_cluster_start(const struct kd_cluster_config *config, struct kd_error *error)
{
    struct kd_cluster *self = kd_alloc_zeroed(1, sizeof *self);
    self->config = *config;
    self->context = make_folders(self, error) ? kd_context_new(error) : NULL;
    self->socket = self->context ? kd_socket_listen(self->context, self->address, error) : NULL;
    KD_PUSH(self->watched, (zmq_pollitem_t){.socket = self->socket, .events = ZMQ_POLLIN});
    bool ok = self->socket != NULL;
    char *program = own_program(config->program);
    while (ok && self->members.count < config->executors)
        ok = spawn(self, program, error);
    free(program);
    if (ok)
        return self;
    kd_cluster_stop(self);
    return NULL;
}

/* A clean exit lets a leak checker or a profiler in the executor have its say. */
static void dismiss(struct kd_cluster *self)
{
    for (size_t i = 0; i < self->members.count; i++)
        shutdown(self->members.items[i].lifeline, SHUT_WR);
    struct kd_error ignored;
    for (size_t i = 0; i < self->members.count; i++)
        kd_poll(&self->watched.items[i + 1], 1, DISMISSAL_MS, &ignored);
}

void kd_cluster_stop(struct kd_cluster *self)
{
    if (!self)
        return;
    if (self->is_assembled && !self->has_failed)
        dismiss(self);
    for (size_t i = 0; i < self->members.count; i++) {
        struct member *member = &self->members.items[i];
        if (member->process)
            kd_cleanup_reap(member->process);
        close(member->lifeline);
        kd_letter_free(&member->hello);
    }
    kd_socket_close(self->socket);
    kd_context_destroy(self->context);
    kd_cleanup_remove(self->socket_folder);
    kd_cleanup_remove(self->folder);
    free(self->address);
    free(self->members.items);
    free(self->watched.items);
    free(self);
}

const char *kd_cluster_folder(const struct kd_cluster *self)
{
    return self->folder;
}

uint32_t kd_cluster_size(const struct kd_cluster *self)
{
    return self->config.executors;
}

static bool fail_of_death(struct kd_cluster *self, size_t executor, struct kd_error *error)
{
    struct member *member = &self->members.items[executor];
    int status = kd_cleanup_reap(member->process);
    member->process = 0;
    if (WIFSIGNALED(status))
        return KD_FAIL(error, "executor %zu died: %s", executor, strsignal(WTERMSIG(status)));
    return KD_FAIL(error, "executor %zu exited with status %d", executor, WEXITSTATUS(status));
}

static bool await_report(struct kd_cluster *self, struct kd_error *error)
{
    if (!kd_poll(self->watched.items, self->watched.count, -1, error))
        return false;
    for (size_t i = 0; !self->watched.items[0].revents && i < self->members.count; i++)
        if (self->watched.items[i + 1].revents)
            return fail_of_death(self, i, error);
    return true;
}

static bool check_report(const struct kd_cluster *self, const Kd__Wire__Report *report,
                         Kd__Wire__Report__KindCase kind, struct kd_error *error)
{
    if (report->kind_case == KD__WIRE__REPORT__KIND_FAILURE)
        return KD_FAIL(error, "executor %u: %s", report->executor, report->failure->message);
    return (report->kind_case == kind && report->executor < self->members.count) ||
           KD_FAIL(error, "executor %u sent a report out of turn", report->executor);
}

bool kd_cluster_receive(struct kd_cluster *self, Kd__Wire__Report__KindCase kind,
                        struct kd_letter *letter, struct kd_error *error)
{
    *letter = (struct kd_letter){0};
    bool ok = await_report(self, error) &&
              kd_receive(self->socket, &kd__wire__report__descriptor, letter, error) &&
              check_report(self, letter->message, kind, error);
    self->has_failed |= !ok;
    return ok;
}

static bool deliver(struct kd_cluster *self, uint32_t executor, const Kd__Wire__Command *command,
                    struct kd_error *error)
{
    const struct kd_frame *peer = &self->members.items[executor].hello.peer;
    if (kd_send(self->socket, peer, &command->base, NULL, error))
        return true;
    self->has_failed = true;
    return fail_of_death(self, executor, error);
}

static bool assemble(struct kd_cluster *self, struct kd_error *error)
{
    Kd__Wire__Welcome welcome = KD__WIRE__WELCOME__INIT;
    welcome.cores = self->config.cores;
    welcome.fetches = self->config.fetches;
    welcome.n_peers = self->members.count;
    welcome.peers = kd_alloc(welcome.n_peers, sizeof *welcome.peers);
    Kd__Wire__Command command = KD__WIRE__COMMAND__INIT;
    command.kind_case = KD__WIRE__COMMAND__KIND_WELCOME;
    command.welcome = &welcome;

    bool ok = true;
    for (size_t i = 0; ok && i < welcome.n_peers; i++) {
        struct kd_letter letter;
        ok = kd_cluster_receive(self, KD__WIRE__REPORT__KIND_HELLO, &letter, error);
        const Kd__Wire__Report *report = letter.message;
        if (ok) {
            self->members.items[report->executor].hello = letter;
            welcome.peers[report->executor] = report->hello->address;
        } else {
            kd_letter_free(&letter);
        }
    }
    for (uint32_t i = 0; ok && i < welcome.n_peers; i++)
        ok = deliver(self, i, &command, error);
    free(welcome.peers);
    self->is_assembled = ok;
    return ok;
}

bool kd_cluster_send(struct kd_cluster *self, uint32_t executor, const Kd__Wire__Command *command,
                     struct kd_error *error)
{
    return (self->is_assembled || assemble(self, error)) && deliver(self, executor, command, error);
}

bool kd_cluster_broadcast(struct kd_cluster *self, const Kd__Wire__Command *command,
                          struct kd_error *error)
{
    for (uint32_t i = 0; i < self->config.executors; i++)
        if (!kd_cluster_send(self, i, command, error))
            return false;
    return true;
}
