/* Signals and cancellation, by a thread's handle. */
#include "sched/program/kernel/interruptions.h"
#include "sched/program/pthread/handles.h"
#include "sched/sync/sync.h"

REPLACES int pthread_kill(pthread_t handle, int signal)
{
    struct position at = CALLER;

    if (mt_sched_signals_are_real())
        return REAL(pthread_kill)(handle, signal);
    return mt_sched_send_signal(mt_sched_thread_of(handle, __func__, at), signal, SI_TKILL,
                                (union sigval){0}, at);
}

REPLACES int pthread_sigqueue(pthread_t handle, int signal, union sigval value)
{
    struct position at = CALLER;

    if (mt_sched_signals_are_real())
        return REAL(pthread_sigqueue)(handle, signal, value);
    return mt_sched_send_signal(mt_sched_thread_of(handle, __func__, at), signal, SI_QUEUE, value,
                                at);
}

REPLACES int pthread_cancel(pthread_t handle)
{
    struct position at = CALLER;

    PASS_IF_OUTSIDE(pthread_cancel, handle);
    mt_sched_cancel(mt_sched_thread_of(handle, __func__, at), at);
    return 0;
}

REPLACES void pthread_testcancel(void)
{
    if (mt_sched_running && has_rules(2))
        mt_sched_thread_yield(mt_sched_running, CALLER);
    mt_sched_cancellation_point();
}

/* Each of the two settings is 0 at first, and can be 1. */
static int change(bool *setting, int value, int *old)
{
    if (value != 0 && value != 1)
        return EINVAL;
    if (old)
        *old = *setting;
    *setting = value;
    mt_sched_take_interruptions();
    return 0;
}

REPLACES int pthread_setcancelstate(int state, int *old)
{
    PASS_IF_OUTSIDE(pthread_setcancelstate, state, old);
    return change(&task_of(mt_sched_running)->ignores_cancel, state, old);
}

REPLACES int pthread_setcanceltype(int type, int *old)
{
    PASS_IF_OUTSIDE(pthread_setcanceltype, type, old);
    return change(&task_of(mt_sched_running)->cancels_anywhere, type, old);
}
