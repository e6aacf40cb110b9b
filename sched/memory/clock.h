/* Vector clocks. All zero is a valid, empty clock; storage comes from the arena as it grows. */
#ifndef SCHED_MEMORY_CLOCK_H
#define SCHED_MEMORY_CLOCK_H

#include <stdint.h>

#include "sched/core/arena.h"

/* Four threads' ticks. Signed, as that is the comparison every SIMD unit has. */
typedef int32_t clock_block __attribute__((vector_size(16)));

struct clock {
    clock_block *blocks;
    uint16_t count, capacity;
    uint32_t fence; /* the number of the latest seq_cst fence that it covers */
};

static inline void clock_widen(struct clock *clock, unsigned count)
{
    if (count > clock->capacity) {
        unsigned capacity = count > 2U * clock->capacity ? count : 2U * clock->capacity;
        clock_block *blocks = arena_allocate(capacity * sizeof *blocks);

        for (unsigned i = 0; i < clock->count; i++)
            blocks[i] = clock->blocks[i];
        clock->blocks = blocks;
        clock->capacity = (uint16_t)capacity;
    }
    while (clock->count < count)
        clock->blocks[clock->count++] = (clock_block){0};
}

static inline void clock_clear(struct clock *clock)
{
    clock->count = 0;
    clock->fence = 0;
}

static inline void clock_join(struct clock *clock, const struct clock *other)
{
    unsigned count = other->count;

    if (clock->count < count)
        clock_widen(clock, count);
    for (unsigned i = 0; i < count; i++) {
        clock_block ours = clock->blocks[i], theirs = other->blocks[i];
        clock_block later = theirs > ours;

        clock->blocks[i] = (theirs & later) | (ours & ~later);
    }
    if (clock->fence < other->fence)
        clock->fence = other->fence;
}

static inline void clock_copy(struct clock *clock, const struct clock *other)
{
    clock_clear(clock);
    clock_join(clock, other);
}

static inline uint32_t clock_get(const struct clock *clock, unsigned thread)
{
    return thread / 4 < clock->count ? (uint32_t)clock->blocks[thread / 4][thread % 4] : 0;
}

/* A thread ticks after it publishes its clock, so that what it does next is not covered. */
static inline void clock_tick(struct clock *clock, unsigned thread)
{
    static const clock_block one[] = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}};

    if (clock->count <= thread / 4)
        clock_widen(clock, thread / 4 + 1);
    clock->blocks[thread / 4] += one[thread % 4];
}

/* A moment in one thread. */
struct epoch {
    uint32_t thread, tick;
};

static inline _Bool clock_covers(const struct clock *clock, struct epoch epoch)
{
    return epoch.tick <= clock_get(clock, epoch.thread);
}

#endif
