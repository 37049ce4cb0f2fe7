#include "manager/counts.h"

void kd_counts_add(struct kd_counts *self, const struct kd_event *event)
{
    switch (event->kind) {
    case KD_EVENT_TASK_ENDED:
        self->tasks++;
        break;
    case KD_EVENT_HIT:
        self->hits++;
        break;
    case KD_EVENT_MISSED:
        self->misses++;
        self->recomputed_bytes += event->block.size_bytes;
        break;
    case KD_EVENT_DISK_HIT:
        self->disk_hits++;
        break;
    case KD_EVENT_DECIDED:
        self->decisions[event->mode]++;
        break;
    case KD_EVENT_EVICTED:
        self->evictions++;
        break;
    case KD_EVENT_REFUSED:
        self->refusals++;
        break;
    case KD_EVENT_SPILLED:
        self->spilled_bytes += event->block.size_bytes;
        break;
    case KD_EVENT_STORED:
        self->peak_storage_bytes = KD_MAX(self->peak_storage_bytes, event->used_bytes);
        break;
    default:
        break;
    }
}
