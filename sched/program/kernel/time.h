/* Waits with a deadline, in virtual time. */
#ifndef SCHED_PROGRAM_KERNEL_TIME_H
#define SCHED_PROGRAM_KERNEL_TIME_H

#include <time.h>

#include "sched/sync/sync.h"

/* How many times a wait until the deadline lets the other threads go first. */
unsigned mt_sched_chances_before(const struct timespec *deadline);

/* Moves virtual time on to the deadline. Returns ETIMEDOUT, or EINVAL for a bad one. */
int mt_sched_time_out(const struct timespec *deadline);

/* Evaluates the attempt on the object until it is true, giving 0, or until the wait times out. */
#define ATTEMPT_UNTIL(deadline, object, at, attempt)             \
    ({                                                           \
        unsigned chances = mt_sched_chances_before(deadline);    \
        bool done = (attempt);                                   \
                                                                 \
        for (; !done && chances; chances--) {                    \
            mt_sched_wait_a_while(mt_sched_running, object, at); \
            done = (attempt);                                    \
        }                                                        \
        done ? 0 : mt_sched_time_out(deadline);                  \
    })

#endif
