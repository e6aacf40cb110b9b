/* Mutexes and spinlocks: POSIX's rules, over the shared primitive. A mutex's attributes and a
 * recursive one's depth are where glibc puts them. */
#include "sched/program/pthread/mutexes.h"

#include <errno.h>

#include "sched/program/pthread/lives.h"
#include "sched/sync/sync.h"

enum {
    TYPE_BITS = 3,
    INHERITS_PRIORITY = 32,
    IS_SHARED = 128
};

static unsigned user(const void *lock)
{
    unsigned owner = mt_sched_mutex_owner(lock);

    return owner == NO_THREAD ? mt_sched_thread_at(lock) : owner;
}

static const struct species mutexes = {"mutex", user, sizeof(pthread_mutex_t), 1};
static const struct species spinlocks = {"spinlock", user};

static bool attempt(const struct wait *wait, const struct guard *guard)
{
    return mt_sched_mutex_attempt(mt_sched_running, wait->subject, guard, wait->at);
}

static int take(const struct species *species, const void *lock, int64_t deadline,
                struct position at)
{
    int error = 0;

    if (deadline == NO_DEADLINE) /* the commonest call of all */
        mt_sched_mutex_lock(mt_sched_running, lock, at);
    else
        error = mt_sched_wait(&(struct wait){lock, &mt_sched_mutex_guard, mt_sched_mutex_at(lock),
                                             attempt, deadline, at});
    mt_sched_check_alive(species, lock, "locks", at);
    return error;
}

/* ---- Mutexes ---- */

static int type_of(const pthread_mutex_t *mutex)
{
    return mutex->__data.__kind & TYPE_BITS;
}

static bool is_ours(const void *mutex)
{
    return mt_sched_mutex_owner(mutex) == mt_sched_running->id;
}

static bool checks_owner(const pthread_mutex_t *mutex)
{
    return type_of(mutex) == PTHREAD_MUTEX_RECURSIVE || type_of(mutex) == PTHREAD_MUTEX_ERRORCHECK;
}

bool mt_sched_refuses_unlock(const pthread_mutex_t *mutex)
{
    return (checks_owner(mutex) || mutex->__data.__kind & INHERITS_PRIORITY) && !is_ours(mutex);
}

int mt_sched_lock_mutex(pthread_mutex_t *mutex, int64_t deadline, struct position at)
{
    if (deadline == BAD_CLOCK)
        return EINVAL;

    /* We mark a mutex as we take it. With the mark gone, an initialiser has made it anew. */
    if (!mutex->__data.__spins && has_rules(2) && mt_sched_mutex_owner(mutex) != NO_THREAD)
        mt_sched_mutex_reset(mutex);
    if (!checks_owner(mutex) || !is_ours(mutex)) {
        int error = take(&mutexes, mutex, deadline, at);

        mutex->__data.__spins = 1;
        return error;
    }
    if (type_of(mutex) == PTHREAD_MUTEX_ERRORCHECK)
        return deadline == AT_ONCE ? EBUSY : EDEADLK;
    mutex->__data.__count++;
    return 0;
}

int mt_sched_unlock_mutex(pthread_mutex_t *mutex, struct position at)
{
    mt_sched_check_alive(&mutexes, mutex, "unlocks", at);
    if (mt_sched_refuses_unlock(mutex))
        return EPERM;
    if (checks_owner(mutex) && mutex->__data.__count)
        mutex->__data.__count--;
    else
        mt_sched_mutex_unlock(mt_sched_running, mutex, at);
    return 0;
}

static void refuse_what_is_not_modelled(const pthread_mutexattr_t *attributes, struct position at)
{
    int robustness, protocol;

    pthread_mutexattr_getrobust(attributes, &robustness);
    pthread_mutexattr_getprotocol(attributes, &protocol);
    if (robustness != PTHREAD_MUTEX_STALLED)
        mt_sched_refuse("pthread_mutex_init of a robust mutex", at);
    if (protocol == PTHREAD_PRIO_PROTECT)
        mt_sched_refuse("pthread_mutex_init of a mutex with a priority ceiling", at);
}

REPLACES int pthread_mutex_init(pthread_mutex_t *mutex, const pthread_mutexattr_t *attributes)
{
    struct position at = CALLER;

    if (attributes)
        refuse_what_is_not_modelled(attributes, at);
    mt_sched_begin_life(&mutexes, mutex, at);
    if (mt_sched_running)
        mt_sched_mutex_reset(mutex);
    return REAL(pthread_mutex_init)(mutex, attributes);
}

#define PASS_IF_NOT_OURS(...) PASS_IF_SHARED(mutex->__data.__kind &IS_SHARED, __VA_ARGS__)

REPLACES int pthread_mutex_destroy(pthread_mutex_t *mutex)
{
    PASS_IF_NOT_OURS(pthread_mutex_destroy, mutex);
    if (type_of(mutex) == PTHREAD_MUTEX_ERRORCHECK && is_ours(mutex))
        return EBUSY;
    mt_sched_end_life(&mutexes, mutex, CALLER);
    return REAL(pthread_mutex_destroy)(mutex);
}

REPLACES int pthread_mutex_lock(pthread_mutex_t *mutex)
{
    PASS_IF_NOT_OURS(pthread_mutex_lock, mutex);
    return mt_sched_lock_mutex(mutex, NO_DEADLINE, CALLER);
}

REPLACES int pthread_mutex_trylock(pthread_mutex_t *mutex)
{
    PASS_IF_NOT_OURS(pthread_mutex_trylock, mutex);
    return mt_sched_lock_mutex(mutex, AT_ONCE, CALLER);
}

REPLACES int pthread_mutex_timedlock(pthread_mutex_t *mutex, const struct timespec *time)
{
    PASS_IF_NOT_OURS(pthread_mutex_timedlock, mutex, mt_sched_real_time(CLOCK_REALTIME, time));
    return mt_sched_lock_mutex(mutex, mt_sched_lock_deadline(CLOCK_REALTIME, time), CALLER);
}

REPLACES int pthread_mutex_clocklock(pthread_mutex_t *mutex, clockid_t clock,
                                     const struct timespec *time)
{
    PASS_IF_NOT_OURS(pthread_mutex_clocklock, mutex, clock, mt_sched_real_time(clock, time));
    return mt_sched_lock_mutex(mutex, mt_sched_lock_deadline(clock, time), CALLER);
}

REPLACES int pthread_mutex_unlock(pthread_mutex_t *mutex)
{
    PASS_IF_NOT_OURS(pthread_mutex_unlock, mutex);
    return mt_sched_unlock_mutex(mutex, CALLER);
}

/* ---- Spinlocks. To spin is to wait, so they are mutexes. None says whether it is shared. ---- */

#define LOCK ((void *)lock)

REPLACES int pthread_spin_init(pthread_spinlock_t *lock, int shared)
{
    mt_sched_begin_life(&spinlocks, LOCK, CALLER);
    if (mt_sched_running)
        mt_sched_mutex_reset(LOCK);
    return REAL(pthread_spin_init)(lock, shared);
}

REPLACES int pthread_spin_destroy(pthread_spinlock_t *lock)
{
    PASS_IF_SHARED(true, pthread_spin_destroy, lock);
    mt_sched_end_life(&spinlocks, LOCK, CALLER);
    return 0;
}

REPLACES int pthread_spin_lock(pthread_spinlock_t *lock)
{
    PASS_IF_SHARED(true, pthread_spin_lock, lock);
    return take(&spinlocks, LOCK, NO_DEADLINE, CALLER);
}

REPLACES int pthread_spin_trylock(pthread_spinlock_t *lock)
{
    PASS_IF_SHARED(true, pthread_spin_trylock, lock);
    return take(&spinlocks, LOCK, AT_ONCE, CALLER);
}

REPLACES int pthread_spin_unlock(pthread_spinlock_t *lock)
{
    PASS_IF_SHARED(!is_ours(LOCK), pthread_spin_unlock, lock);
    mt_sched_mutex_unlock(mt_sched_running, LOCK, CALLER);
    return 0;
}
