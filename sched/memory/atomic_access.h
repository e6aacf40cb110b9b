/* An atomic access, as data. */
#ifndef SCHED_MEMORY_ATOMIC_ACCESS_H
#define SCHED_MEMORY_ATOMIC_ACCESS_H

#include <mt_sched.h>

#include "sched/memory/stores.h"

/* How a library's locations and values are written in the trace. */
struct atomic_style {
    const char *(*location)(const volatile void *address);
    const char *(*value)(wide value, unsigned size);
};

struct atomic {
    wide operand, expected;
    const volatile void *address;
    unsigned size; /* 1, 2, 4, 8 or 16 */
    enum mt_sched_atomic_kind_ kind;
    int order, failure_order;
    bool ignores_quiet_fences;
    bool *failed_spuriously; /* out; a compare-exchange that has this is weak */
    struct position at;
    const struct atomic_style *style; /* optional */
};

/* Whether the access writes, if it finds this value and does not fail spuriously. */
static inline bool writes_over(const struct atomic *access, wide old)
{
    return access->kind == MT_SCHED_COMPARE_EXCHANGE_ ? old == access->expected
                                                      : access->kind != MT_SCHED_LOAD_;
}

#endif
