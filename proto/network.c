#include "proto/network.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>

#include "base/units.h"
#include "proto/channel.h"

enum {
    MAX_SOCKETS = 8192,    /* for each task thread to have one to each executor */
    MAX_QUEUED = 10000,    /* messages for one peer: over twice the tasks of a stage */
    MAX_SILENCE_MS = 3000, /* from the other end's kernel, before the link counts as broken */
    KEY_BYTES = 32,
};

struct kd_network {
    void *context;
    struct kd_key key;
    void *gate; /* where ZeroMQ asks whom to admit; NULL without a key */
    pthread_t gatekeeper;
    atomic_uint monitor_count;
};

static bool fail(struct kd_error *error, const char *action, const char *object)
{
    return KD_FAIL(error, "cannot %s %s: %s", action, object, zmq_strerror(zmq_errno()));
}

static bool set_option(void *socket, int option, int value)
{
    return zmq_setsockopt(socket, option, &value, sizeof value) == 0;
}

static bool set_key(void *socket, int option, const char *key)
{
    return zmq_setsockopt(socket, option, key, KD_KEY_LETTERS + 1) == 0;
}

/* Answers one ZAP request (ZeroMQ's RFC 27). By then the client has proved that it holds the secret
 * of the public key that it shows. False once the context ends. */
static bool judge(struct kd_network *self)
{
    enum {
        REQUEST_ID = 1,
        MECHANISM = 5,
        CLIENT_KEY,
        FRAMES
    };
    char frames[FRAMES][256];
    int sizes[FRAMES] = {0};
    for (int i = 0, has_more = 1; has_more; i = KD_MIN(i + 1, FRAMES - 1)) {
        while ((sizes[i] = zmq_recv(self->gate, frames[i], sizeof frames[i], 0)) < 0)
            if (zmq_errno() != EINTR)
                return false;
        zmq_getsockopt(self->gate, ZMQ_RCVMORE, &has_more, &(size_t){sizeof has_more});
    }
    uint8_t ours[KEY_BYTES];
    bool is_admitted = sizes[MECHANISM] == strlen("CURVE") && sizes[CLIENT_KEY] == KEY_BYTES &&
                       zmq_z85_decode(ours, self->key.public) &&
                       memcmp(frames[CLIENT_KEY], ours, KEY_BYTES) == 0;
    zmq_send(self->gate, "1.0", 3, ZMQ_SNDMORE);
    zmq_send(self->gate, frames[REQUEST_ID], KD_MIN((size_t)sizes[REQUEST_ID], sizeof frames[0]),
             ZMQ_SNDMORE);
    zmq_send(self->gate, is_admitted ? "200" : "400", 3, ZMQ_SNDMORE);
    for (int left = 3; left > 0; left--) /* no status text, user or metadata */
        zmq_send(self->gate, "", 0, left > 1 ? ZMQ_SNDMORE : 0);
    return true;
}

static void *keep_gate(void *argument)
{
    struct kd_network *self = argument;
    while (judge(self))
        continue;
    zmq_close(self->gate);
    return NULL;
}

static bool start_gatekeeper(struct kd_network *self, struct kd_error *error)
{
    self->gate = zmq_socket(self->context, ZMQ_REP);
    if (self->gate && zmq_bind(self->gate, "inproc://zeromq.zap.01") == 0 &&
        pthread_create(&self->gatekeeper, NULL, keep_gate, self) == 0)
        return true;
    fail(error, "start", "authentication");
    kd_socket_close(self->gate);
    self->gate = NULL;
    return false;
}

struct kd_network *kd_network_open(const char *key_path, struct kd_error *error)
{
    struct kd_network *self = kd_alloc_zeroed(1, sizeof *self);
    self->context = zmq_ctx_new();
    bool ok = (self->context && zmq_ctx_set(self->context, ZMQ_MAX_SOCKETS, MAX_SOCKETS) == 0) ||
              fail(error, "start", "ZeroMQ");
    if (ok &&
        (!key_path || (kd_key_read(&self->key, key_path, error) && start_gatekeeper(self, error))))
        return self;
    kd_network_close(self);
    return NULL;
}

void kd_network_close(struct kd_network *self)
{
    if (!self)
        return;
    while (self->context && zmq_ctx_term(self->context) != 0 && zmq_errno() == EINTR)
        continue;
    if (self->gate)
        pthread_join(self->gatekeeper, NULL);
    free(self);
}

static bool secure(void *socket, int type, const struct kd_key *key)
{
    bool ok = set_key(socket, ZMQ_CURVE_SECRETKEY, key->secret) &&
              set_option(socket, ZMQ_TCP_MAXRT, MAX_SILENCE_MS);
    if (type == ZMQ_ROUTER)
        return ok && set_option(socket, ZMQ_CURVE_SERVER, 1);
    return ok && set_key(socket, ZMQ_CURVE_PUBLICKEY, key->public) &&
           set_key(socket, ZMQ_CURVE_SERVERKEY, key->public);
}

/* A send never waits: a full queue means that its reader is gone. */
static void *open_socket(struct kd_network *network, int type, const char *address,
                         struct kd_error *error)
{
    bool is_local = strncmp(address, "ipc://", strlen("ipc://")) == 0;
    if (!is_local && !network->gate) {
        kd_error_set(error,
                     "%s is on the network, so it needs --key: the `keygen` command makes one",
                     address);
        return NULL;
    }
    int64_t most_bytes = KD_MAX_FRAME_BYTES + 64; /* with CURVE's seal */
    void *socket = zmq_socket(network->context, type);
    if (socket && set_option(socket, ZMQ_LINGER, 0) && set_option(socket, ZMQ_SNDTIMEO, 0) &&
        set_option(socket, ZMQ_SNDHWM, MAX_QUEUED) && set_option(socket, ZMQ_RCVHWM, MAX_QUEUED) &&
        zmq_setsockopt(socket, ZMQ_MAXMSGSIZE, &most_bytes, sizeof most_bytes) == 0 &&
        (is_local || secure(socket, type, &network->key)))
        return socket;
    fail(error, "open a socket for", address);
    kd_socket_close(socket);
    return NULL;
}

void *kd_socket_listen(struct kd_network *network, const char *address, struct kd_error *error)
{
    void *socket = open_socket(network, ZMQ_ROUTER, address, error);
    if (!socket || (set_option(socket, ZMQ_ROUTER_MANDATORY, 1) && zmq_bind(socket, address) == 0))
        return socket;
    fail(error, "listen on", address);
    kd_socket_close(socket);
    return NULL;
}

static bool watch(struct kd_network *network, void *socket, void **monitor)
{
    struct kd_label address = kd_label("inproc://monitor-%u", network->monitor_count++);
    *monitor = zmq_socket(network->context, ZMQ_PAIR);
    return *monitor && set_option(*monitor, ZMQ_LINGER, 0) &&
           zmq_socket_monitor(socket, address.text, ZMQ_EVENT_DISCONNECTED) == 0 &&
           zmq_connect(*monitor, address.text) == 0;
}

void *kd_socket_connect(struct kd_network *network, const char *address, void **monitor,
                        struct kd_error *error)
{
    void *socket = open_socket(network, ZMQ_DEALER, address, error);
    if (!socket ||
        ((!monitor || watch(network, socket, monitor)) && zmq_connect(socket, address) == 0))
        return socket;
    fail(error, "connect to", address);
    kd_socket_close(socket);
    return NULL;
}

void kd_socket_close(void *socket)
{
    if (!socket)
        return;
    zmq_socket_monitor(socket, NULL, 0); /* or its next event could block ZeroMQ's own thread */
    zmq_close(socket);
}

char *kd_socket_address(void *socket)
{
    char address[1024] = "";
    zmq_getsockopt(socket, ZMQ_LAST_ENDPOINT, address, &(size_t){sizeof address});
    return kd_copy_text(address);
}
