/* What each memory order does. Consume counts as acquire, as it does in compilers. */
#ifndef SCHED_MEMORY_ORDER_H
#define SCHED_MEMORY_ORDER_H

#include <stdbool.h>

static inline bool order_acquires(int order)
{
    return order != __ATOMIC_RELAXED && order != __ATOMIC_RELEASE;
}

static inline bool order_releases(int order)
{
    return order >= __ATOMIC_RELEASE;
}

#endif
