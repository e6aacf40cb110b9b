/* Function-local statics. Compiled code tests the guard's first byte with an acquire, and calls
 * these only if that is clear. */
#include "sched/memory/atomics.h"
#include "sched/program/support/calls.h"
#include "sched/sync/sync.h"

struct static_guard {
    char is_done;
    char mutex; /* the scheduler keeps its state */
};

static bool takes_steps(void)
{
    return mt_sched_running && has_rules(2);
}

REPLACES int __cxa_guard_acquire(struct static_guard *guard)
{
    struct position at = CALLER;

    if (takes_steps())
        mt_sched_mutex_lock(mt_sched_running, &guard->mutex, at);

    bool is_done = guard->is_done;
    if (is_done && takes_steps())
        mt_sched_mutex_unlock(mt_sched_running, &guard->mutex, at);
    return !is_done;
}

REPLACES void __cxa_guard_release(struct static_guard *guard)
{
    struct position at = CALLER;

    /* A release, for the threads that will see it and so never take the mutex. */
    mt_sched_atomic_access(takes_steps() ? mt_sched_running : NULL,
                           &(struct atomic){.kind = MT_SCHED_STORE_,
                                            .address = &guard->is_done,
                                            .size = 1,
                                            .operand = true,
                                            .order = __ATOMIC_RELEASE,
                                            .at = at});
    if (takes_steps())
        mt_sched_mutex_unlock(mt_sched_running, &guard->mutex, at);
}

/* The constructor threw, and the next thread may try. */
REPLACES void __cxa_guard_abort(struct static_guard *guard)
{
    if (takes_steps())
        mt_sched_mutex_unlock(mt_sched_running, &guard->mutex, CALLER);
}
