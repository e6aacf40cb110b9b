/* Joining and detaching. */
#include "sched/program/abi/accesses.h"
#include "sched/program/abi/twins.h"
#include "sched/program/kernel/interruptions.h"
#include "sched/program/kernel/wait.h"
#include "sched/program/pthread/handles.h"
#include "sched/sync/sync.h"

/* A thread may end in any of its steps, so a look at whether it has conflicts with them all. */
static bool attempt(const struct wait *wait, const struct guard *guard)
{
    struct thread *self = mt_sched_running, *other = wait->subject;

    mt_sched_step(self, &(struct event){.kind = wait->deadline ? STEP_GLOBAL : STEP_RESUME,
                                        .at = wait->at,
                                        .guard = guard,
                                        .subject = other});
    if (other->finished) {
        mt_sched_finish_join(self, other);
    } else {
        mt_sched_looked(self, any_change(self), wait->at.line);
        TRACE_STEP(self, "join T{}: it has not ended", other->id);
    }
    return other->finished;
}

static int join(const char *call, pthread_t handle, void **result, int64_t deadline,
                struct position at)
{
    struct thread *other = mt_sched_thread_to_join(handle, call, at);
    struct pthread *pthread = mt_sched_pthread_of(other);

    mt_sched_before_join(mt_sched_running, other);
    if (result || deadline != NO_DEADLINE)
        mt_sched_tell_apart(other);
    if (other == mt_sched_running)
        return deadline == AT_ONCE ? EBUSY : EDEADLK;
    if (pthread->detached || deadline == BAD_CLOCK)
        return EINVAL;
    if (pthread->claimed)
        FAIL(FAILURE_MISUSE, at, "T{} joins T{} at {}, which is joined already.",
             mt_sched_running->id, other->id, at);
    pthread->claimed = true;

    int error = mt_sched_wait(&(struct wait){NULL, &mt_sched_join_guard, other, attempt, deadline,
                                             at, deadline == AT_ONCE ? 0 : TELLS_OF_CANCEL});
    pthread->claimed = !error;
    if (error == ECANCELED)
        mt_sched_cancellation_point();
    if (!error)
        mt_sched_after_join(mt_sched_running, other);
    if (!error && result) {
        mt_sched_program_access((void *)result, sizeof *result, true, at);
        *result = pthread->result;
    }
    return error;
}

REPLACES int pthread_join(pthread_t handle, void **result)
{
    PASS_IF_OUTSIDE(pthread_join, handle, result);
    return join(__func__, handle, result, NO_DEADLINE, CALLER);
}

REPLACES int pthread_tryjoin_np(pthread_t handle, void **result)
{
    PASS_IF_OUTSIDE(pthread_tryjoin_np, handle, result);
    return join(__func__, handle, result, AT_ONCE, CALLER);
}

REPLACES int pthread_timedjoin_np(pthread_t handle, void **result, const struct timespec *time)
{
    PASS_IF_OUTSIDE(pthread_timedjoin_np, handle, result, time);
    return join(__func__, handle, result, mt_sched_lock_deadline(CLOCK_REALTIME, time), CALLER);
}

REPLACES int pthread_clockjoin_np(pthread_t handle, void **result, clockid_t clock,
                                  const struct timespec *time)
{
    PASS_IF_OUTSIDE(pthread_clockjoin_np, handle, result, clock, time);
    return join(__func__, handle, result, mt_sched_lock_deadline(clock, time), CALLER);
}

REPLACES int pthread_detach(pthread_t handle)
{
    PASS_IF_OUTSIDE(pthread_detach, handle);

    struct pthread *pthread = mt_sched_pthread_of(THREAD_OF(handle));
    if (pthread->detached)
        return EINVAL;
    pthread->detached = true;
    return 0;
}
