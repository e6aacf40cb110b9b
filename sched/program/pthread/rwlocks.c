/* Read-write locks. As in glibc by default, a waiting writer does not hold back new readers. */
#include <errno.h>
#include <pthread.h>

#include "sched/memory/shadow.h"
#include "sched/program/kernel/time.h"
#include "sched/program/support/calls.h"
#include "sched/sync/sync.h"

struct rwlock {
    struct object object;
    const struct thread *writer;
    struct thread_set readers;
    struct position taken_at;
    struct clock written, read; /* readers do not order each other */
    uint16_t reads[MAX_THREADS];
};

static struct rwlock *rwlock_at(const void *address)
{
    static const struct object_type type = {sizeof(struct rwlock)};

    return shadow_object(address, &type);
}

static bool admits(const struct rwlock *lock, bool writes)
{
    return !lock->writer && (!writes || set_is_empty(lock->readers));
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

    return (struct blame){PHRASE("rwlock {}", OBJECT(lock->object.address)),
                          lock->writer ? lock->writer->id : set_next(&lock->readers, 0),
                          HELD_AS_LOCK, lock->taken_at};
}

static int attempt(const void *address, bool writes, bool blocks, struct position at)
{
    static const struct guard guards[] = {{admits_reader, blame_holder},
                                          {admits_writer, blame_holder}};
    struct rwlock *lock = rwlock_at(address);
    struct thread *self = mt_sched_running;

    if (blocks && lock->writer == self)
        return EDEADLK;
    mt_sched_sync_step(mt_sched_running, STEP_SYNC, address, blocks ? &guards[writes] : NULL, lock,
                       at);
    TRACE_STEP(mt_sched_running, "{} {}{}", writes ? "write-lock" : "read-lock", OBJECT(address),
               admits(lock, writes) ? "" : ": busy");
    if (!admits(lock, writes))
        return EBUSY;
    lock->taken_at = at;
    TRACE_HOLD(mt_sched_running, lock->object.address, at);
    clock_join(&self->clock, &lock->written);
    if (writes) {
        clock_join(&self->clock, &lock->read);
        lock->writer = self;
    } else {
        set_add(&lock->readers, self->id);
        lock->reads[self->id]++;
    }
    return 0;
}

static int attempt_until(const void *address, bool writes, const struct timespec *deadline,
                         struct position at)
{
    return ATTEMPT_UNTIL(deadline, address, at, attempt(address, writes, false, at) == 0);
}

#define LOCKS(name, writes)                                                          \
    REPLACES int pthread_rwlock_##name(pthread_rwlock_t *lock)                       \
    {                                                                                \
        PASS_IF_OUTSIDE(pthread_rwlock_##name, lock);                                \
        return attempt(lock, writes, true, CALLER);                                  \
    }                                                                                \
    REPLACES int pthread_rwlock_try##name(pthread_rwlock_t *lock)                    \
    {                                                                                \
        PASS_IF_OUTSIDE(pthread_rwlock_try##name, lock);                             \
        return attempt(lock, writes, false, CALLER);                                 \
    }                                                                                \
    REPLACES int pthread_rwlock_timed##name(pthread_rwlock_t *lock,                  \
                                            const struct timespec *deadline)         \
    {                                                                                \
        PASS_IF_OUTSIDE(pthread_rwlock_timed##name, lock, deadline);                 \
        return attempt_until(lock, writes, deadline, CALLER);                        \
    }                                                                                \
    REPLACES int pthread_rwlock_clock##name(pthread_rwlock_t *lock, clockid_t clock, \
                                            const struct timespec *deadline)         \
    {                                                                                \
        PASS_IF_OUTSIDE(pthread_rwlock_clock##name, lock, clock, deadline);          \
        return attempt_until(lock, writes, deadline, CALLER);                        \
    }

LOCKS(rdlock, false)
LOCKS(wrlock, true)

REPLACES int pthread_rwlock_unlock(pthread_rwlock_t *address)
{
    struct position at = CALLER;

    PASS_IF_OUTSIDE(pthread_rwlock_unlock, address);

    struct rwlock *lock = rwlock_at(address);
    const struct thread *self = mt_sched_running;
    mt_sched_sync_step(mt_sched_running, STEP_SYNC, address, NULL, NULL, at);
    TRACE_STEP(mt_sched_running, "unlock {}", OBJECT(address));
    if (lock->writer != self && !lock->reads[self->id])
        FAIL(FAILURE_MISUSE, at, "T{} unlocks rwlock {} at {}, but does not hold it.", self->id,
             OBJECT(address), at);
    TRACE_LET_GO(self, address);
    release_into(mt_sched_running, lock->writer ? &lock->written : &lock->read);
    if (lock->writer)
        lock->writer = NULL;
    else if (--lock->reads[self->id] == 0)
        set_remove(&lock->readers, self->id);
    return 0;
}
