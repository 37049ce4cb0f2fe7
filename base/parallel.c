#include "base/parallel.h"

#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

#include "base/memory.h"

/* Loading is bound by memory and by one reader well before this many threads. */
enum {
    MAX_WIDTH = 16
};

struct loop {
    size_t count;
    atomic_size_t next;
    void (*work)(void *context, size_t index);
    void *context;
};

size_t kd_parallel_width(void)
{
#ifdef _SC_NPROCESSORS_ONLN
    long processors = sysconf(_SC_NPROCESSORS_ONLN);
#else
    long processors = 2;
#endif
    return processors < 1 ? 1 : KD_MIN((size_t)processors, (size_t)MAX_WIDTH);
}

static void *take_turns(void *argument)
{
    struct loop *loop = argument;
    for (size_t index = loop->next++; index < loop->count; index = loop->next++)
        loop->work(loop->context, index);
    return NULL;
}

void kd_parallel_for(size_t count, void (*work)(void *context, size_t index), void *context)
{
    struct loop loop = {.count = count, .work = work, .context = context};
    pthread_t helpers[MAX_WIDTH];
    size_t width = kd_parallel_width();
    size_t started = 0;
    /* If a thread cannot start, the others do its share. */
    while (started + 1 < KD_MIN(width, count) &&
           pthread_create(&helpers[started], NULL, take_turns, &loop) == 0)
        started++;
    take_turns(&loop);
    while (started > 0)
        pthread_join(helpers[--started], NULL);
}
