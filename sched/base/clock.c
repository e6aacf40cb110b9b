#include "sched/base/clock.h"

#include "sched/base/arena.h"

void mt_sched_clock_widen(struct clock *clock, unsigned count)
{
    if (count > clock->capacity) {
        unsigned capacity = count > 2U * clock->capacity ? count : 2U * clock->capacity;
        clock_block *rest = arena_allocate(capacity * sizeof *rest);

        for (unsigned i = 0; i < clock->count; i++)
            rest[i] = clock->rest[i];
        clock->rest = rest;
        clock->capacity = (uint16_t)capacity;
    }
    while (clock->count < count)
        clock->rest[clock->count++] = (clock_block){0};
}

void mt_sched_clock_join_rest(struct clock *clock, const struct clock *other)
{
    unsigned count = other->count;

    if (clock->count < count)
        mt_sched_clock_widen(clock, count);
    for (unsigned i = 0; i < count; i++)
        clock->rest[i] = block_max(clock->rest[i], other->rest[i]);
}
