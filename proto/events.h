#ifndef KD_PROTO_EVENTS_H
#define KD_PROTO_EVENTS_H

#include "cache/event.h"
#include "kindling.pb-c.h"

void kd_event_to_wire(const struct kd_event *event, Kd__Wire__Event *wire);
/* False if a value is out of range. The caller checks the block and the stage. */
bool kd_event_from_wire(const Kd__Wire__Event *wire, struct kd_event *event);

#endif
