/* Each thread has its own rounding mode and exception flags, and begins with its creator's. */
#ifndef SCHED_PROGRAM_PTHREAD_FLOATING_POINT_H
#define SCHED_PROGRAM_PTHREAD_FLOATING_POINT_H

#include "sched/core/thread.h"

/* NULL is T0, which has what the constructors left. */
void mt_sched_inherit_floating_point(const struct thread *child);

/* NULL is the scheduler. */
void mt_sched_switch_floating_point(const struct thread *to);

#endif
