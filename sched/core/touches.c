#include "sched/core/touches.h"

#include "sched/base/pages.h"

enum {
    MAX_TOUCHES = 1 << 17,
    RING = MAX_TOUCHES / 2, /* the second half is used over and over */
    LOOK_BACK = 64
};

static struct touches {
    uint64_t count;
    struct doings doings[MAX_THREADS];
    struct touch each[MAX_TOUCHES];
} *touches;

void mt_sched_touches_start(void)
{
    mt_sched_stacks_start();
    touches = touches ?: mt_sched_map(sizeof *touches);
}

void mt_sched_touches_reset(void)
{
    mt_sched_touches_start();
    mt_sched_stacks_reset();
    touches->count = 0;
    touches->doings[0] = (struct doings){0};
}

struct doings *mt_sched_doings(unsigned thread)
{
    return &touches->doings[thread];
}

static struct touch *numbered(uint64_t number)
{
    return &touches->each[number < RING ? number : RING + number % RING];
}

static struct touch *find_repeat(const struct touch *new)
{
    for (uint64_t back = 1; new->kind == TOUCH_USE &&back <= LOOK_BACK &&back <= touches->count;
         back++) {
        struct touch *old = numbered(touches->count - back);

        if (old->address == new->address && old->size == new->size && old->kind == TOUCH_USE &&
            old->thread == new->thread &&same_position(old->at, new->at) &&
            same_position(old->callers_at, new->callers_at))
            return old;
    }
    return NULL;
}

uint32_t mt_sched_remember_touch(const struct thread *self, enum touch_kind kind, uintptr_t address,
                                 size_t size, struct position at, bool is_far_from_the_end)
{
    const struct holds *holds = &touches->doings[self->id].holds;
    struct touch touch = {kind, self->id, steps_so_far(self),        0, address,
                          size, at,       callers_position(self, at)};
    struct touch *repeat = find_repeat(&touch);

    touch.repeats = repeat ? repeat->repeats + 1 : 0;
    if (touch.repeats < MANY_REPEATS || !is_far_from_the_end)
        touch.stack = mt_sched_stack_of(self, at.line);
    touch.holds = repeat ? repeat->holds : NULL;
    if (!touch.holds && holds->count && self->execution->started_count > 1)
        touch.holds = arena_allocate(sizeof *holds);
    if (touch.holds)
        *touch.holds = *holds;
    *(repeat ?: numbered(touches->count++)) = touch;
    return touch.repeats;
}

const struct touch *mt_sched_find_touch(bool (*test)(const struct touch *, const void *),
                                        const void *context)
{
    const struct touch *latest = NULL;

    /* A repeat takes the place of an earlier touch, so only their steps tell their order. */
    for (uint64_t number = 0; number < touches->count; number++) {
        if (number == RING && touches->count > MAX_TOUCHES)
            number = touches->count - RING;
        if (test(numbered(number), context) && (!latest || numbered(number)->step >= latest->step))
            latest = numbered(number);
    }
    return latest;
}

void mt_sched_note_hold(const struct thread *self, uintptr_t lock, struct position at)
{
    struct holds *holds = &touches->doings[self->id].holds;

    if (holds->count < MAX_HOLDS)
        holds->each[holds->count++] = (struct hold){lock, at, mt_sched_stack_of(self, at.line)};
}

void mt_sched_drop_hold(const struct thread *self, uintptr_t lock)
{
    struct holds *holds = &touches->doings[self->id].holds;

    for (unsigned i = holds->count; i--;) {
        if (holds->each[i].lock == lock) {
            memmove(&holds->each[i], &holds->each[i + 1],
                    (--holds->count - i) * sizeof *holds->each);
            return;
        }
    }
}
