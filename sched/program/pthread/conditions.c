/* Condition variables. Their attributes are where glibc puts them. */
#include <errno.h>

#include "sched/program/kernel/interruptions.h"
#include "sched/program/pthread/lives.h"
#include "sched/program/pthread/mutexes.h"
#include "sched/sync/sync.h"

enum {
    IS_SHARED = 1,
    IS_MONOTONIC = 2
};

/* Of each thread that waits. */
static const pthread_mutex_t *mutexes[MAX_THREADS];

static const struct species conditions = {"condition variable", mt_sched_cond_waiter, 1, 1};

static clockid_t clock_of(const pthread_cond_t *cond)
{
    return cond->__data.__wrefs & IS_MONOTONIC ? CLOCK_MONOTONIC : CLOCK_REALTIME;
}

#define PASS_IF_NOT_OURS(...) PASS_IF_SHARED(cond->__data.__wrefs &IS_SHARED, __VA_ARGS__)

/* A wait may be about to time out, and the search must try this on both sides of that. */
static void step_if_waited_on(pthread_cond_t *cond, struct position at)
{
    if (mt_sched_running && has_rules(2) && mt_sched_cond_has_had_waiters(cond)) {
        mt_sched_sync_step(mt_sched_running, STEP_SYNC, cond, NULL, NULL, at);
        TRACE_STEP(mt_sched_running, "ends the life of {}", OBJECT(cond));
    }
}

REPLACES int pthread_cond_init(pthread_cond_t *cond, const pthread_condattr_t *attributes)
{
    struct position at = CALLER;

    step_if_waited_on(cond, at);
    mt_sched_begin_life(&conditions, cond, at);
    return REAL(pthread_cond_init)(cond, attributes);
}

REPLACES int pthread_cond_destroy(pthread_cond_t *cond)
{
    struct position at = CALLER;

    PASS_IF_NOT_OURS(pthread_cond_destroy, cond);
    step_if_waited_on(cond, at);
    mt_sched_end_life(&conditions, cond, at);
    return 0;
}

static void check_mutex(const pthread_cond_t *cond, const pthread_mutex_t *mutex,
                        struct position at)
{
    unsigned other = mt_sched_cond_waiter(cond);

    if (other != NO_THREAD && mutexes[other] != mutex)
        FAIL(FAILURE_MISUSE, at, "T{} waits on {} with mutex {} at {}, while T{} does with {}.",
             mt_sched_running->id, OBJECT(cond), OBJECT(mutex), at, other, OBJECT(mutexes[other]));
    mutexes[mt_sched_running->id] = mutex;
}

/* As in glibc, it gives up one level of a recursive mutex. Version 1 of the rules gave up all. */
static int wait(pthread_cond_t *cond, pthread_mutex_t *mutex, int64_t deadline, struct position at)
{
    struct thread *self = mt_sched_running;

    if (is_bad_deadline(deadline) && has_rules(2))
        return EINVAL;
    if (mt_sched_refuses_unlock(mutex))
        return EPERM;

    void *state = mt_sched_cond_approach(self, cond, at);
    mt_sched_check_alive(&conditions, cond, "waits on", at);
    check_mutex(cond, mutex, at);
    mt_sched_cond_enter(self, state);

    bool spurious = mt_sched_wakes_spuriously(self);
    unsigned hidden_depth = has_rules(2) ? 0 : mutex->__data.__count;
    mutex->__data.__count -= hidden_depth;
    mt_sched_unlock_mutex(mutex, at);

    int error = 0;
    if (spurious)
        mt_sched_wake_spuriously(self, cond, at);
    else
        error = mt_sched_wait(
            &(struct wait){cond, &mt_sched_cond_guard, state, NULL, deadline, at, TELLS_OF_CANCEL});

    /* A thread that is cancelled must not take a signal with it. */
    bool was_signalled = !mt_sched_cond_leave(self, state) && has_rules(3);
    mt_sched_lock_mutex(mutex, NO_DEADLINE, at);
    mutex->__data.__count += hidden_depth;
    if (error == ECANCELED || (spurious && !was_signalled))
        mt_sched_cancellation_point();
    return error;
}

REPLACES int pthread_cond_wait(pthread_cond_t *cond, pthread_mutex_t *mutex)
{
    PASS_IF_NOT_OURS(pthread_cond_wait, cond, mutex);
    return wait(cond, mutex, NO_DEADLINE, CALLER);
}

REPLACES int pthread_cond_timedwait(pthread_cond_t *cond, pthread_mutex_t *mutex,
                                    const struct timespec *time)
{
    PASS_IF_NOT_OURS(pthread_cond_timedwait, cond, mutex, mt_sched_real_time(clock_of(cond), time));
    return wait(cond, mutex, mt_sched_lock_deadline(clock_of(cond), time), CALLER);
}

REPLACES int pthread_cond_clockwait(pthread_cond_t *cond, pthread_mutex_t *mutex, clockid_t clock,
                                    const struct timespec *time)
{
    PASS_IF_NOT_OURS(pthread_cond_clockwait, cond, mutex, clock, mt_sched_real_time(clock, time));
    return wait(cond, mutex, mt_sched_lock_deadline(clock, time), CALLER);
}

static int wake(pthread_cond_t *cond, bool all, struct position at)
{
    mt_sched_cond_wake(mt_sched_running, cond, all, at);
    mt_sched_check_alive(&conditions, cond, "signals", at);
    return 0;
}

REPLACES int pthread_cond_signal(pthread_cond_t *cond)
{
    PASS_IF_NOT_OURS(pthread_cond_signal, cond);
    return wake(cond, false, CALLER);
}

REPLACES int pthread_cond_broadcast(pthread_cond_t *cond)
{
    PASS_IF_NOT_OURS(pthread_cond_broadcast, cond);
    return wake(cond, true, CALLER);
}
