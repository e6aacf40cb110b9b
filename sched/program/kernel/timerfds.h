/* Timers with a descriptor, in virtual time. */
#ifndef SCHED_PROGRAM_KERNEL_TIMERFDS_H
#define SCHED_PROGRAM_KERNEL_TIMERFDS_H

#include <stdint.h>

/* Makes readable those whose time has come. */
void mt_sched_fire_timers(void);

/* When the descriptor's timer, or the first in its epoll set, fires next; or NO_DEADLINE. */
int64_t mt_sched_next_expiry(int descriptor);

#endif
