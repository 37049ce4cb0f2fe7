/* TCP addresses, as users type them and as ZeroMQ wants them. */
#ifndef KD_PROTO_ADDRESS_H
#define KD_PROTO_ADDRESS_H

#include "base/error.h"

/* Turns HOST, HOST:PORT or tcp://HOST:PORT into the last form, with an IPv4 number as the
 * host and a number or * as the port. The caller frees it. */
char *kd_address_resolve(const char *text, struct kd_error *error);
/* `address`, with the host of `other` if its own is 0.0.0.0. */
char *kd_address_with_host(const char *address, const char *other);
/* Any port of the interface through which this machine reaches a resolved address. */
char *kd_address_facing(const char *address, struct kd_error *error);

#endif
