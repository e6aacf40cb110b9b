/* Read-write locks. As in glibc, a waiting writer holds back new readers only if the lock's kind is
 * PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP. */
#include <pthread.h>

#include "sched/memory/shadow.h"
#include "sched/program/pthread/lives.h"
#include "sched/sync/sync.h"

struct rwlock {
    struct object object;
    const struct thread *writer;
    struct thread_set readers;
    struct thread_set preferred; /* the waiting writers that hold back readers */
    struct position taken_at;
    struct clock written, read; /* readers do not order each other */
    uint16_t reads[MAX_THREADS];
};

static struct rwlock *rwlock_at(const void *address)
{
    static const struct object_type type = {sizeof(struct rwlock)};

    return shadow_object(address, &type);
}

static unsigned holder_of(const struct rwlock *lock)
{
    return lock->writer ? lock->writer->id : set_next(&lock->readers, 0);
}

static unsigned user(const void *address)
{
    unsigned holder = holder_of(rwlock_at(address));

    return holder == NO_THREAD ? mt_sched_thread_at(address) : holder;
}

static const struct species rwlocks = {"rwlock", user};

static bool admits(const struct rwlock *lock, bool writes)
{
    return !lock->writer && set_is_empty(writes ? lock->readers : lock->preferred);
}

static bool admits_reader(struct thread *thread)
{
    return admits(thread->pending.subject, false);
}

static bool admits_writer(struct thread *thread)
{
    return admits(thread->pending.subject, true);
}

static struct blame blame_holder(const struct thread *thread)
{
    const struct rwlock *lock = thread->pending.subject;

    return (struct blame){PHRASE("rwlock {}", OBJECT(lock->object.address)), holder_of(lock),
                          HELD_AS_LOCK, lock->taken_at};
}

static struct blame blame_writer(const struct thread *thread)
{
    const struct rwlock *lock = thread->pending.subject;
    unsigned writer = set_next(&lock->preferred, 0);

    if (lock->writer)
        return blame_holder(thread);
    return (struct blame){
        PHRASE("rwlock {}, which prefers the writer T{}", OBJECT(lock->object.address), writer),
        writer};
}

static const struct guard to_read = {admits_reader, blame_writer};
static const struct guard to_write = {admits_writer, blame_holder};

static bool attempt(const struct wait *wait, const struct guard *guard)
{
    struct thread *self = mt_sched_running;
    struct rwlock *lock = wait->subject;
    bool writes = wait->guard == &to_write;

    mt_sched_sync_step(self, STEP_SYNC, wait->object, guard, lock, wait->at);
    TRACE_STEP(self, "{} {}{}", writes ? "write-lock" : "read-lock", OBJECT(wait->object),
               admits(lock, writes) ? "" : ": busy");
    mt_sched_check_alive(&rwlocks, wait->object, "locks", wait->at);
    if (!admits(lock, writes))
        return false;
    lock->taken_at = wait->at;
    TRACE_HOLD(self, wait->object, wait->at);
    clock_join(&self->clock, &lock->written);
    if (writes) {
        clock_join(&self->clock, &lock->read);
        lock->writer = self;
    } else {
        set_add(&lock->readers, self->id);
        lock->reads[self->id]++;
    }
    return true;
}

static int take(pthread_rwlock_t *address, const struct guard *guard, int64_t deadline,
                struct position at)
{
    struct thread *self = mt_sched_running;
    struct rwlock *lock = rwlock_at(address);

    if (is_bad_deadline(deadline) && has_rules(2))
        return EINVAL;
    if (lock->writer == self && (deadline == NO_DEADLINE || (deadline != AT_ONCE && has_rules(2))))
        return EDEADLK;
    if (guard == &to_write && deadline != AT_ONCE && has_rules(2) &&
        address->__data.__flags == PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP) {
        mt_sched_sync_step(self, STEP_SYNC, address, NULL, NULL, at);
        TRACE_STEP(self, "holds back new readers of {}", OBJECT(address));
        set_add(&lock->preferred, self->id);
    }

    int error = mt_sched_wait(&(struct wait){address, guard, lock, attempt, deadline, at});
    set_remove(&lock->preferred, self->id);
    return error;
}

#define PASS_IF_NOT_OURS(...) PASS_IF_SHARED(lock->__data.__shared, __VA_ARGS__)

#define LOCKS(name, guard)                                                                       \
    REPLACES int pthread_rwlock_##name(pthread_rwlock_t *lock)                                   \
    {                                                                                            \
        PASS_IF_NOT_OURS(pthread_rwlock_##name, lock);                                           \
        return take(lock, guard, NO_DEADLINE, CALLER);                                           \
    }                                                                                            \
    REPLACES int pthread_rwlock_try##name(pthread_rwlock_t *lock)                                \
    {                                                                                            \
        PASS_IF_NOT_OURS(pthread_rwlock_try##name, lock);                                        \
        return take(lock, guard, AT_ONCE, CALLER);                                               \
    }                                                                                            \
    REPLACES int pthread_rwlock_timed##name(pthread_rwlock_t *lock, const struct timespec *time) \
    {                                                                                            \
        PASS_IF_NOT_OURS(pthread_rwlock_timed##name, lock,                                       \
                         mt_sched_real_time(CLOCK_REALTIME, time));                              \
        return take(lock, guard, mt_sched_lock_deadline(CLOCK_REALTIME, time), CALLER);          \
    }                                                                                            \
    REPLACES int pthread_rwlock_clock##name(pthread_rwlock_t *lock, clockid_t clock,             \
                                            const struct timespec *time)                         \
    {                                                                                            \
        PASS_IF_NOT_OURS(pthread_rwlock_clock##name, lock, clock,                                \
                         mt_sched_real_time(clock, time));                                       \
        return take(lock, guard, mt_sched_lock_deadline(clock, time), CALLER);                   \
    }

LOCKS(rdlock, &to_read)
LOCKS(wrlock, &to_write)

static int give_back(const void *address, struct position at)
{
    struct thread *self = mt_sched_running;
    struct rwlock *lock = rwlock_at(address);

    mt_sched_sync_step(self, STEP_SYNC, address, NULL, NULL, at);
    TRACE_STEP(self, "unlock {}", OBJECT(address));
    if (lock->writer != self && !lock->reads[self->id])
        FAIL(FAILURE_MISUSE, at, "T{} unlocks rwlock {} at {}, but does not hold it.", self->id,
             OBJECT(address), at);
    TRACE_LET_GO(self, address);
    release_into(self, lock->writer ? &lock->written : &lock->read);
    if (lock->writer)
        lock->writer = NULL;
    else if (--lock->reads[self->id] == 0)
        set_remove(&lock->readers, self->id);
    return 0;
}

REPLACES int pthread_rwlock_unlock(pthread_rwlock_t *lock)
{
    PASS_IF_NOT_OURS(pthread_rwlock_unlock, lock);
    return give_back(lock, CALLER);
}

REPLACES int pthread_rwlock_init(pthread_rwlock_t *lock, const pthread_rwlockattr_t *attributes)
{
    mt_sched_begin_life(&rwlocks, lock, CALLER);
    if (mt_sched_running)
        *rwlock_at(lock) = (struct rwlock){rwlock_at(lock)->object};
    return REAL(pthread_rwlock_init)(lock, attributes);
}

REPLACES int pthread_rwlock_destroy(pthread_rwlock_t *lock)
{
    PASS_IF_NOT_OURS(pthread_rwlock_destroy, lock);
    mt_sched_end_life(&rwlocks, lock, CALLER);
    return 0;
}
