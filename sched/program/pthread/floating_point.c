#include "sched/program/pthread/floating_point.h"

#include "sched/base/floating_point.h"
#include "sched/base/thread_set.h"

static uint64_t states[MAX_THREADS + 1], *current = &states[NO_THREAD];

void mt_sched_inherit_floating_point(const struct thread *child)
{
    states[child ? child->id : 0] = floating_point_state();
}

void mt_sched_switch_floating_point(const struct thread *to)
{
    uint64_t state = *current = floating_point_state();

    current = &states[to ? to->id : NO_THREAD];
    if (*current != state)
        set_floating_point_state(*current);
}
