/* The one way in which a call blocks. A call says what it waits for, and this adds the rest. */
#ifndef SCHED_PROGRAM_KERNEL_WAIT_H
#define SCHED_PROGRAM_KERNEL_WAIT_H

#include <signal.h>

#include "sched/program/kernel/clocks.h"
#include "sched/program/support/calls.h"

/* What else can end a wait. */
enum {
    ENDS_BY_HANDLER = 1, /* a signal's, which gives EINTR */
    ENDS_BY_CANCEL = 2,  /* the thread ends there and then */
    TELLS_OF_CANCEL = 4  /* it gives ECANCELED, for a caller that must first tidy up */
};

struct wait {
    const void *object;        /* what the steps that could end it touch; NULL for a sleep */
    const struct guard *guard; /* open when it can end; NULL for a sleep */
    void *subject;             /* for the guard */

    /* Takes one step, under the guard that it is given if that is not NULL, and returns whether it
     * got what it wants. A wait with no attempt takes nothing: it ends when its guard is open. */
    bool (*attempt)(const struct wait *wait, const struct guard *guard);

    int64_t deadline;
    struct position at;
    unsigned ends_by;
    const sigset_t *mask; /* for the length of the wait, or NULL */
};

/* Returns 0, or else ETIMEDOUT, EBUSY if the deadline is AT_ONCE, or EINVAL if it is bad. */
int mt_sched_wait(const struct wait *wait);

/* For an attempt, after its step: whether the wait is to end by those means, and take nothing. */
bool mt_sched_is_cut_short(const struct thread *waiter);

/* Whether a call that has been given this error should begin again, as SA_RESTART asks. */
bool mt_sched_should_restart(int error, int64_t deadline);

#endif
