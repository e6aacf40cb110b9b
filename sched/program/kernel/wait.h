/* The one way in which a call blocks. A call says what it waits for, and this adds the rest. */
#ifndef SCHED_PROGRAM_KERNEL_WAIT_H
#define SCHED_PROGRAM_KERNEL_WAIT_H

#include "sched/program/kernel/clocks.h"
#include "sched/program/support/calls.h"

struct wait {
    const void *object;        /* what the steps that could end it touch; NULL for a sleep */
    const struct guard *guard; /* open when it can end; NULL for a sleep */
    void *subject;             /* for the guard */

    /* Takes one step, under the guard that it is given if that is not NULL, and returns whether it
     * got what it wants. A wait with no attempt takes nothing: it ends when its guard is open. */
    bool (*attempt)(const struct wait *wait, const struct guard *guard);

    int64_t deadline;
    struct position at;
};

/* Returns 0, or else ETIMEDOUT, EBUSY if the deadline is AT_ONCE, or EINVAL if it is bad. */
int mt_sched_wait(const struct wait *wait);

#endif
