#include "proto/channel.h"

#include <errno.h>

/* Room for each task thread to have a socket to each executor. */
enum {
    MAX_SOCKETS = 8192
};

static bool fail(struct kd_error *error, const char *action, const char *object)
{
    return KD_FAIL(error, "cannot %s %s: %s", action, object, zmq_strerror(zmq_errno()));
}

void kd_frames_free(kd_frames *self)
{
    for (size_t i = 0; i < self->count; i++)
        free(self->items[i].bytes);
    free(self->items);
    *self = (kd_frames){0};
}

void *kd_context_new(struct kd_error *error)
{
    void *context = zmq_ctx_new();
    if (context)
        zmq_ctx_set(context, ZMQ_MAX_SOCKETS, MAX_SOCKETS);
    else
        fail(error, "start", "ZeroMQ");
    return context;
}

void kd_context_destroy(void *context)
{
    while (context && zmq_ctx_term(context) != 0 && zmq_errno() == EINTR)
        continue;
}

static bool set_option(void *socket, int option, int value)
{
    return zmq_setsockopt(socket, option, &value, sizeof value) == 0;
}

/* Queues need no limit of ZeroMQ's: at most one stage's messages are ever in flight. */
static void *open_socket(void *context, int type, const char *address, struct kd_error *error)
{
    void *socket = zmq_socket(context, type);
    bool ok = socket && set_option(socket, ZMQ_LINGER, 0) && set_option(socket, ZMQ_SNDHWM, 0) &&
              set_option(socket, ZMQ_RCVHWM, 0);
    if (type == ZMQ_ROUTER)
        ok = ok && set_option(socket, ZMQ_ROUTER_MANDATORY, 1) && zmq_bind(socket, address) == 0;
    else
        ok = ok && zmq_connect(socket, address) == 0;
    if (ok)
        return socket;
    fail(error, type == ZMQ_ROUTER ? "listen on" : "connect to", address);
    kd_socket_close(socket);
    return NULL;
}

void *kd_socket_listen(void *context, const char *address, struct kd_error *error)
{
    return open_socket(context, ZMQ_ROUTER, address, error);
}

void *kd_socket_connect(void *context, const char *address, struct kd_error *error)
{
    return open_socket(context, ZMQ_DEALER, address, error);
}

void kd_socket_close(void *socket)
{
    if (socket)
        zmq_close(socket);
}

static void free_sent(void *bytes, void *unused)
{
    (void)unused;
    free(bytes);
}

/* Takes the frame's bytes. */
static bool send_frame(void *socket, struct kd_frame frame, bool has_more, struct kd_error *error)
{
    zmq_msg_t part;
    if (zmq_msg_init_data(&part, frame.bytes, frame.size, free_sent, NULL) != 0) {
        free(frame.bytes);
        return fail(error, "send", "a message");
    }
    while (zmq_msg_send(&part, socket, has_more ? ZMQ_SNDMORE : 0) < 0)
        if (zmq_errno() != EINTR) {
            fail(error, "send", "a message");
            zmq_msg_close(&part);
            return false;
        }
    return true;
}

bool kd_send(void *socket, const struct kd_frame *peer, const ProtobufCMessage *message,
             kd_frames *bulk, struct kd_error *error)
{
    kd_frames frames = {0};
    if (peer)
        KD_PUSH(frames, (struct kd_frame){kd_copy(peer->bytes, peer->size, 1), peer->size});
    uint8_t *packed = kd_alloc(protobuf_c_message_get_packed_size(message), 1);
    KD_PUSH(frames, (struct kd_frame){packed, protobuf_c_message_pack(message, packed)});
    if (bulk) {
        for (size_t i = 0; i < bulk->count; i++)
            KD_PUSH(frames, bulk->items[i]);
        bulk->count = 0;
        kd_frames_free(bulk);
    }
    bool ok = true;
    for (size_t i = 0; ok && i < frames.count; i++) {
        ok = send_frame(socket, frames.items[i], i + 1 < frames.count, error);
        frames.items[i].bytes = NULL;
    }
    kd_frames_free(&frames);
    return ok;
}

static bool is_router(void *socket)
{
    int type = 0;
    zmq_getsockopt(socket, ZMQ_TYPE, &type, &(size_t){sizeof type});
    return type == ZMQ_ROUTER;
}

bool kd_receive(void *socket, const ProtobufCMessageDescriptor *type, struct kd_letter *letter,
                struct kd_error *error)
{
    *letter = (struct kd_letter){0};
    size_t message_index = is_router(socket);
    zmq_msg_t part;
    zmq_msg_init(&part);
    bool has_more = true;
    for (size_t index = 0; has_more;) {
        if (zmq_msg_recv(&part, socket, 0) < 0) {
            if (zmq_errno() == EINTR)
                continue;
            break;
        }
        const void *bytes = zmq_msg_data(&part);
        size_t size = zmq_msg_size(&part);
        if (index < message_index)
            letter->peer = (struct kd_frame){kd_copy(bytes, size, 1), size};
        else if (index == message_index)
            letter->message = protobuf_c_message_unpack(type, NULL, size, bytes);
        else
            KD_PUSH(letter->bulk, (struct kd_frame){kd_copy(bytes, size, 1), size});
        has_more = zmq_msg_more(&part);
        index++;
    }
    bool ok = !has_more || fail(error, "receive", "a message");
    zmq_msg_close(&part);
    return ok && (letter->message || KD_FAIL(error, "received a malformed %s", type->short_name));
}

void kd_letter_free(struct kd_letter *self)
{
    free(self->peer.bytes);
    if (self->message)
        protobuf_c_message_free_unpacked(self->message, NULL);
    kd_frames_free(&self->bulk);
    *self = (struct kd_letter){0};
}

bool kd_poll(zmq_pollitem_t *items, size_t count, long timeout_ms, struct kd_error *error)
{
    while (zmq_poll(items, (int)count, timeout_ms) < 0)
        if (zmq_errno() != EINTR)
            return fail(error, "wait for", "a message");
    return true;
}

void *kd_parts_alloc(kd_parts *self, size_t count, size_t item_size)
{
    KD_PUSH(*self, kd_alloc(count, item_size));
    return KD_LAST(*self);
}

void *kd_parts_messages(kd_parts *self, const ProtobufCMessageDescriptor *type, size_t count)
{
    char *messages = kd_parts_alloc(self, count, type->sizeof_message);
    ProtobufCMessage **list = kd_parts_alloc(self, count, sizeof(ProtobufCMessage *));
    for (size_t i = 0; i < count; i++) {
        list[i] = (void *)(messages + i * type->sizeof_message);
        protobuf_c_message_init(type, list[i]);
    }
    return list;
}

void kd_parts_free(kd_parts *self)
{
    for (size_t i = 0; i < self->count; i++)
        free(self->items[i]);
    free(self->items);
    *self = (kd_parts){0};
}
