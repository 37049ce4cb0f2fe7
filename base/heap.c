#include "base/heap.h"

static bool precedes(struct kd_heap_entry a, struct kd_heap_entry b)
{
    return a.key < b.key || (a.key == b.key && a.index < b.index);
}

void kd_heap_push(kd_heap *self, double key, uint32_t index)
{
    struct kd_heap_entry entry = {key, index};
    size_t at = self->count;
    KD_PUSH(*self, entry);
    for (; at > 0 && precedes(entry, self->items[(at - 1) / 2]); at = (at - 1) / 2)
        self->items[at] = self->items[(at - 1) / 2];
    self->items[at] = entry;
}

struct kd_heap_entry kd_heap_pop(kd_heap *self)
{
    struct kd_heap_entry *items = self->items;
    struct kd_heap_entry least = items[0];
    struct kd_heap_entry last = items[--self->count];
    size_t at = 0;
    for (size_t child = 1; child < self->count; at = child, child = 2 * at + 1) {
        child += child + 1 < self->count && precedes(items[child + 1], items[child]);
        if (!precedes(items[child], last))
            break;
        items[at] = items[child];
    }
    items[at] = last;
    return least;
}
