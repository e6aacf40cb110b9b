/* Unnamed semaphores. The count is kept in the sem_t, so a constructor's sem_init holds. */
#include <semaphore.h>

#include "sched/memory/shadow.h"
#include "sched/program/pthread/lives.h"
#include "sched/sync/sync.h"

struct semaphore {
    struct object object;
    struct clock posted;
};

static struct clock *posts_to(const sem_t *semaphore)
{
    static const struct object_type type = {sizeof(struct semaphore)};

    return &((struct semaphore *)shadow_object(semaphore, &type))->posted;
}

static int count_of(sem_t *semaphore)
{
    int count = 0;

    REAL(sem_getvalue)(semaphore, &count);
    return count;
}

static bool is_positive(struct thread *waiter)
{
    return count_of(waiter->pending.subject) > 0;
}

static struct blame blame_nobody(const struct thread *waiter)
{
    return (struct blame){.wanted = PHRASE("a post to {}", OBJECT(waiter->pending.subject)),
                          .holder = NO_THREAD};
}

static const struct species semaphores = {"semaphore", mt_sched_thread_at, 1, 1};

static void step_on(sem_t *semaphore, const struct guard *guard, struct position at)
{
    mt_sched_sync_step(mt_sched_running, STEP_SYNC, semaphore, guard, semaphore, at);
    mt_sched_check_alive(&semaphores, semaphore, "uses", at);
}

static bool attempt(const struct wait *wait, const struct guard *guard)
{
    sem_t *semaphore = wait->subject;

    step_on(semaphore, guard, wait->at);
    TRACE_STEP(mt_sched_running, "sem_wait {}: it is {}", OBJECT(semaphore), count_of(semaphore));
    if (!count_of(semaphore) || mt_sched_is_cut_short(mt_sched_running))
        return false;
    REAL(sem_trywait)(semaphore);
    clock_join(&mt_sched_running->clock, posts_to(semaphore));
    mt_sched_changed(mt_sched_running, -1ULL);
    return true;
}

static int take(sem_t *semaphore, int64_t deadline, struct position at)
{
    static const struct guard guard = {.is_open = is_positive, .blame = blame_nobody};

    if (is_bad_deadline(deadline) && has_rules(2))
        return with_errno(EINVAL);
    mt_sched_check_alive(&semaphores, semaphore, "uses", at);

    unsigned ends_by = deadline == AT_ONCE ? 0 : ENDS_BY_HANDLER | ENDS_BY_CANCEL;
    struct wait wait = {semaphore, &guard, semaphore, attempt, deadline, at, ends_by};
    int error;
    do
        error = mt_sched_wait(&wait);
    while (mt_sched_should_restart(error, deadline));
    return with_errno(error == EBUSY ? EAGAIN : error);
}

REPLACES int sem_init(sem_t *semaphore, int shared, unsigned count)
{
    mt_sched_begin_life(&semaphores, semaphore, CALLER);
    return REAL(sem_init)(semaphore, shared, count);
}

REPLACES int sem_destroy(sem_t *semaphore)
{
    PASS_IF_SHARED(true, sem_destroy, semaphore);
    mt_sched_end_life(&semaphores, semaphore, CALLER);
    return 0;
}

REPLACES int sem_wait(sem_t *semaphore)
{
    PASS_IF_SHARED(true, sem_wait, semaphore);
    return take(semaphore, NO_DEADLINE, CALLER);
}

REPLACES int sem_trywait(sem_t *semaphore)
{
    PASS_IF_SHARED(true, sem_trywait, semaphore);
    return take(semaphore, AT_ONCE, CALLER);
}

REPLACES int sem_timedwait(sem_t *semaphore, const struct timespec *time)
{
    PASS_IF_SHARED(true, sem_timedwait, semaphore, mt_sched_real_time(CLOCK_REALTIME, time));
    return take(semaphore, mt_sched_lock_deadline(CLOCK_REALTIME, time), CALLER);
}

REPLACES int sem_clockwait(sem_t *semaphore, clockid_t clock, const struct timespec *time)
{
    PASS_IF_SHARED(true, sem_clockwait, semaphore, clock, mt_sched_real_time(clock, time));
    return take(semaphore, mt_sched_lock_deadline(clock, time), CALLER);
}

REPLACES int sem_post(sem_t *semaphore)
{
    if (mt_sched_running) {
        step_on(semaphore, NULL, CALLER);
        TRACE_STEP(mt_sched_running, "sem_post {}", OBJECT(semaphore));
        release_into(mt_sched_running, posts_to(semaphore));
        mt_sched_changed(mt_sched_running, 1);
    }
    return REAL(sem_post)(semaphore);
}

REPLACES int sem_getvalue(sem_t *semaphore, int *count)
{
    PASS_IF_OUTSIDE(sem_getvalue, semaphore, count);
    step_on(semaphore, NULL, CALLER);
    TRACE_STEP(mt_sched_running, "sem_getvalue {}: {}", OBJECT(semaphore), count_of(semaphore));
    *count = count_of(semaphore);
    return 0;
}
