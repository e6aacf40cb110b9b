/* Unnamed semaphores. The count is kept in the sem_t, so a constructor's sem_init holds. */
#include <errno.h>
#include <semaphore.h>

#include "sched/memory/shadow.h"
#include "sched/program/abi/accesses.h"
#include "sched/program/kernel/time.h"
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

static int attempt(sem_t *semaphore, bool blocks, struct position at)
{
    static const struct guard guard = {.is_open = is_positive, .blame = blame_nobody};

    mt_sched_sync_step(mt_sched_running, STEP_SYNC, semaphore, blocks ? &guard : NULL, semaphore,
                       at);
    TRACE_STEP(mt_sched_running, "sem_wait {}: it is {}", OBJECT(semaphore), count_of(semaphore));
    if (REAL(sem_trywait)(semaphore) != 0)
        return -1;
    clock_join(&mt_sched_running->clock, posts_to(semaphore));
    mt_sched_changed(mt_sched_running, -1ULL);
    return 0;
}

REPLACES int sem_init(sem_t *semaphore, int shared, unsigned count)
{
    mt_sched_program_access(semaphore, 1, true, CALLER);
    return REAL(sem_init)(semaphore, shared, count);
}

REPLACES int sem_destroy(sem_t *semaphore)
{
    mt_sched_program_access(semaphore, 1, true, CALLER);
    return 0;
}

REPLACES int sem_wait(sem_t *semaphore)
{
    PASS_IF_OUTSIDE(sem_wait, semaphore);
    return attempt(semaphore, true, CALLER);
}

REPLACES int sem_trywait(sem_t *semaphore)
{
    PASS_IF_OUTSIDE(sem_trywait, semaphore);
    return attempt(semaphore, false, CALLER);
}

REPLACES int sem_timedwait(sem_t *semaphore, const struct timespec *deadline)
{
    struct position at = CALLER;

    PASS_IF_OUTSIDE(sem_timedwait, semaphore, deadline);

    int error = ATTEMPT_UNTIL(deadline, semaphore, at, attempt(semaphore, false, at) == 0);
    if (error)
        errno = error;
    return error ? -1 : 0;
}

REPLACES int sem_clockwait(sem_t *semaphore, clockid_t clock, const struct timespec *deadline)
{
    PASS_IF_OUTSIDE(sem_clockwait, semaphore, clock, deadline);
    return FORWARD(sem_timedwait(semaphore, deadline));
}

REPLACES int sem_post(sem_t *semaphore)
{
    if (mt_sched_running) {
        mt_sched_sync_step(mt_sched_running, STEP_SYNC, semaphore, NULL, NULL, CALLER);
        TRACE_STEP(mt_sched_running, "sem_post {}", OBJECT(semaphore));
        release_into(mt_sched_running, posts_to(semaphore));
        mt_sched_changed(mt_sched_running, 1);
    }
    return REAL(sem_post)(semaphore);
}

REPLACES int sem_getvalue(sem_t *semaphore, int *count)
{
    struct position at = CALLER;

    PASS_IF_OUTSIDE(sem_getvalue, semaphore, count);
    mt_sched_sync_step(mt_sched_running, STEP_SYNC, semaphore, NULL, NULL, at);
    TRACE_STEP(mt_sched_running, "sem_getvalue {}: {}", OBJECT(semaphore), count_of(semaphore));
    *count = count_of(semaphore);
    return 0;
}
