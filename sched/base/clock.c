#include "sched/base/clock.h"

#include "sched/base/arena.h"

static void reserve(struct clock *clock, unsigned count)
{
    unsigned capacity = count > 2U * clock->capacity ? count : 2U * clock->capacity;
    clock_block *rest = arena_allocate(capacity * sizeof *rest);

    if (clock->count)
        memcpy(rest, clock->rest, clock->count * sizeof *rest);
    clock->rest = rest;
    clock->capacity = (uint16_t)capacity;
}

void mt_sched_clock_widen(struct clock *clock, unsigned count)
{
    if (count > clock->capacity)
        reserve(clock, count);
    while (clock->count < count)
        clock->rest[clock->count++] = (clock_block){0};
}

void mt_sched_clock_copy_rest(struct clock *clock, const struct clock *other)
{
    if (other->count > clock->capacity)
        reserve(clock, other->count);
    clock->count = other->count;
    memcpy(clock->rest, other->rest, other->count * sizeof *other->rest);
}

void mt_sched_clock_join_rest(struct clock *clock, const struct clock *other)
{
    if (clock->count < other->count)
        mt_sched_clock_widen(clock, other->count);

    clock_block *blocks = clock->rest;
    for (const clock_block *each = other->rest, *end = each + other->count; each < end;
         each++, blocks++)
        *blocks = block_max(*blocks, *each);
}
