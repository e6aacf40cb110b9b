/* Vector clocks. All zero is a valid, empty clock. Most executions have at most four threads, so
 * those are inline, and the rest come from the arena as they are needed. */
#ifndef SCHED_BASE_CLOCK_H
#define SCHED_BASE_CLOCK_H

#include <stdint.h>

/* Four threads' ticks. Signed, as that is the comparison every SIMD unit has. */
typedef int32_t clock_block __attribute__((vector_size(16)));

struct clock {
    clock_block first, *rest;
    uint16_t count, capacity; /* of the rest */
    uint32_t fence;           /* the latest seq_cst fence that it covers, or 0 */
};

void mt_sched_clock_widen(struct clock *clock, unsigned count);
void mt_sched_clock_copy_rest(struct clock *clock, const struct clock *other);
void mt_sched_clock_join_rest(struct clock *clock, const struct clock *other);

static inline clock_block block_max(clock_block a, clock_block b)
{
    clock_block later = b > a;

    return (b & later) | (a & ~later);
}

static inline void clock_clear(struct clock *clock)
{
    clock->first = (clock_block){0};
    clock->count = 0;
    clock->fence = 0;
}

static inline void clock_join(struct clock *clock, const struct clock *other)
{
    clock->first = block_max(clock->first, other->first);
    clock->fence = clock->fence > other->fence ? clock->fence : other->fence;
    if (other->count)
        mt_sched_clock_join_rest(clock, other);
}

static inline void clock_copy(struct clock *clock, const struct clock *other)
{
    clock->first = other->first;
    clock->fence = other->fence;
    clock->count = 0;
    if (other->count)
        mt_sched_clock_copy_rest(clock, other);
}

static inline uint32_t clock_get(const struct clock *clock, unsigned thread)
{
    if (thread < 4)
        return (uint32_t)((const int32_t *)&clock->first)[thread];
    return thread / 4 <= clock->count ? (uint32_t)((const int32_t *)clock->rest)[thread - 4] : 0;
}

/* A thread ticks after it publishes its clock, so that what it does next is not covered. */
static inline void clock_tick(struct clock *clock, unsigned thread)
{
    static const clock_block one[] = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}};

    if (thread < 4) {
        clock->first += one[thread];
        return;
    }
    if (clock->count < thread / 4)
        mt_sched_clock_widen(clock, thread / 4);
    clock->rest[thread / 4 - 1] += one[thread % 4];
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
