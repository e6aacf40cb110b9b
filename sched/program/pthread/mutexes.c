/* Mutexes, spinlocks and condition variables: POSIX's rules, over the core's primitives. */
#include <errno.h>
#include <pthread.h>

#include "sched/program/abi/accesses.h"
#include "sched/program/kernel/time.h"
#include "sched/sync/sync.h"

/* ---- Mutexes. The type and a recursive one's depth are where glibc's initialisers put them. ----
 */

enum {
    DESTROYED = -1
};

static int type_of(const pthread_mutex_t *mutex)
{
    return mutex->__data.__kind & 3;
}

static bool is_ours(const void *mutex)
{
    return mt_sched_mutex_owner(mutex) == mt_sched_running->id;
}

static bool checks_owner(const pthread_mutex_t *mutex)
{
    return type_of(mutex) == PTHREAD_MUTEX_RECURSIVE || type_of(mutex) == PTHREAD_MUTEX_ERRORCHECK;
}

static int lock_again(pthread_mutex_t *mutex, int refusal)
{
    if (type_of(mutex) != PTHREAD_MUTEX_RECURSIVE)
        return refusal;
    mutex->__data.__count++;
    return 0;
}

REPLACES int pthread_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes)
{
    struct position at = CALLER;
    int type = PTHREAD_MUTEX_DEFAULT, robustness = PTHREAD_MUTEX_STALLED;

    if (attributes) {
        pthread_mutexattr_gettype(attributes, &type);
        pthread_mutexattr_getrobust(attributes, &robustness);
    }
    if (robustness != PTHREAD_MUTEX_STALLED)
        mt_sched_refuse("pthread_mutex_init of a robust mutex", at);
    mt_sched_program_access(mutex, sizeof(pthread_mutex_t), true, at);
    memset(mutex, 0, sizeof(pthread_mutex_t));
    mutex->__data.__kind = type;
    if (mt_sched_running)
        mt_sched_mutex_reset(mutex);
    return 0;
}

REPLACES int pthread_mutex_destroy(pthread_mutex_t *mutex)
{
    mt_sched_program_access(mutex, 1, true, CALLER);
    if (mt_sched_running && mt_sched_mutex_owner(mutex) != NO_THREAD)
        return EBUSY;
    mutex->__data.__kind = DESTROYED;
    return 0;
}

REPLACES int pthread_mutex_lock(pthread_mutex_t *mutex)
{
    struct position at = CALLER;

    PASS_IF_OUTSIDE(pthread_mutex_lock, mutex);
    if (checks_owner(mutex) && is_ours(mutex))
        return lock_again(mutex, EDEADLK);
    mt_sched_mutex_lock(mt_sched_running, mutex, at);
    if (mutex->__data.__kind == DESTROYED)
        FAIL(FAILURE_MISUSE, at, "T{} locks mutex {} at {}, which is destroyed.",
             mt_sched_running->id, OBJECT(mutex), at);
    return 0;
}

REPLACES int pthread_mutex_trylock(pthread_mutex_t *mutex)
{
    PASS_IF_OUTSIDE(pthread_mutex_trylock, mutex);
    if (checks_owner(mutex) && is_ours(mutex))
        return lock_again(mutex, EBUSY);
    return mt_sched_mutex_try_lock(mt_sched_running, mutex, CALLER) ? 0 : EBUSY;
}

REPLACES int pthread_mutex_timedlock(pthread_mutex_t *mutex, const struct timespec *deadline)
{
    struct position at = CALLER;

    PASS_IF_OUTSIDE(pthread_mutex_timedlock, mutex, deadline);
    if (checks_owner(mutex) && is_ours(mutex))
        return lock_again(mutex, EDEADLK);
    return ATTEMPT_UNTIL(deadline, mutex, at, mt_sched_mutex_try_lock(mt_sched_running, mutex, at));
}

REPLACES int pthread_mutex_clocklock(pthread_mutex_t *mutex, clockid_t clock,
                                     const struct timespec *deadline)
{
    PASS_IF_OUTSIDE(pthread_mutex_clocklock, mutex, clock, deadline);
    return FORWARD(pthread_mutex_timedlock(mutex, deadline));
}

REPLACES int pthread_mutex_unlock(pthread_mutex_t *mutex)
{
    PASS_IF_OUTSIDE(pthread_mutex_unlock, mutex);
    if (checks_owner(mutex) && !is_ours(mutex))
        return EPERM;
    if (checks_owner(mutex) && mutex->__data.__count)
        mutex->__data.__count--;
    else
        mt_sched_mutex_unlock(mt_sched_running, mutex, CALLER);
    return 0;
}

/* ---- Spinlocks: to spin is to wait, so they are mutexes ---- */

REPLACES int pthread_spin_lock(pthread_spinlock_t *lock)
{
    PASS_IF_OUTSIDE(pthread_spin_lock, lock);
    mt_sched_mutex_lock(mt_sched_running, (const void *)lock, CALLER);
    return 0;
}

REPLACES int pthread_spin_trylock(pthread_spinlock_t *lock)
{
    PASS_IF_OUTSIDE(pthread_spin_trylock, lock);
    return mt_sched_mutex_try_lock(mt_sched_running, (const void *)lock, CALLER) ? 0 : EBUSY;
}

REPLACES int pthread_spin_unlock(pthread_spinlock_t *lock)
{
    PASS_IF_OUTSIDE(pthread_spin_unlock, lock);
    mt_sched_mutex_unlock(mt_sched_running, (const void *)lock, CALLER);
    return 0;
}

/* ---- Condition variables ---- */

REPLACES int pthread_cond_init(pthread_cond_t *cond, const pthread_condattr_t *attributes)
{
    mt_sched_program_access(cond, 1, true, CALLER);
    return REAL(pthread_cond_init)(cond, attributes);
}

REPLACES int pthread_cond_destroy(pthread_cond_t *cond)
{
    mt_sched_program_access(cond, 1, true, CALLER);
    return 0;
}

static int wait(pthread_cond_t *cond, pthread_mutex_t *mutex, const struct timespec *deadline,
                struct position at)
{
    if (checks_owner(mutex) && !is_ours(mutex))
        return EPERM;

    unsigned depth = mutex->__data.__count;
    mutex->__data.__count = 0;

    unsigned chances = deadline ? mt_sched_chances_before(deadline) : NO_DEADLINE;
    bool woken = mt_sched_cond_wait(mt_sched_running, cond, mutex, true, chances, at);
    mutex->__data.__count = depth;
    return woken ? 0 : mt_sched_time_out(deadline);
}

REPLACES int pthread_cond_wait(pthread_cond_t *cond, pthread_mutex_t *mutex)
{
    PASS_IF_OUTSIDE(pthread_cond_wait, cond, mutex);
    return wait(cond, mutex, NULL, CALLER);
}

REPLACES int pthread_cond_timedwait(pthread_cond_t *cond, pthread_mutex_t *mutex,
                                    const struct timespec *deadline)
{
    PASS_IF_OUTSIDE(pthread_cond_timedwait, cond, mutex, deadline);
    return wait(cond, mutex, deadline, CALLER);
}

REPLACES int pthread_cond_clockwait(pthread_cond_t *cond, pthread_mutex_t *mutex, clockid_t clock,
                                    const struct timespec *deadline)
{
    PASS_IF_OUTSIDE(pthread_cond_clockwait, cond, mutex, clock, deadline);
    return wait(cond, mutex, deadline, CALLER);
}

REPLACES int pthread_cond_signal(pthread_cond_t *cond)
{
    PASS_IF_OUTSIDE(pthread_cond_signal, cond);
    mt_sched_cond_wake(mt_sched_running, cond, false, CALLER);
    return 0;
}

REPLACES int pthread_cond_broadcast(pthread_cond_t *cond)
{
    PASS_IF_OUTSIDE(pthread_cond_broadcast, cond);
    mt_sched_cond_wake(mt_sched_running, cond, true, CALLER);
    return 0;
}
