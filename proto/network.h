/* Sockets. Over TCP each link is encrypted with CURVE, and a listener admits only the holders of
 * its own key. */
#ifndef KD_PROTO_NETWORK_H
#define KD_PROTO_NETWORK_H

#include <zmq.h>

#include "proto/key.h"

enum {
    KD_PROTOCOL_VERSION = 1,
    KD_MAX_FRAME_BYTES = 4 << 20,
    KD_HEARTBEAT_MS = 250
};

struct kd_network;

/* Without a key file, it refuses TCP. */
struct kd_network *kd_network_open(const char *key_path, struct kd_error *error);
/* Close its sockets first. Safe on NULL. */
void kd_network_close(struct kd_network *self);

/* A ROUTER that fails, and does not discard, if it cannot deliver. */
void *kd_socket_listen(struct kd_network *network, const char *address, struct kd_error *error);
/* A DEALER. With `monitor`, also a socket that is readable once the link has broken. */
void *kd_socket_connect(struct kd_network *network, const char *address, void **monitor,
                        struct kd_error *error);
void kd_socket_close(void *socket);
/* Where a listener is, with the port that it was given. The caller frees it. */
char *kd_socket_address(void *socket);

#endif
