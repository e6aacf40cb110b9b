/* Thread-local variables. */
#ifndef SCHED_PROGRAM_PTHREAD_THREAD_LOCALS_H
#define SCHED_PROGRAM_PTHREAD_THREAD_LOCALS_H

#include "sched/core/thread.h"

/* Just before main. Returns false if only the C library has any, so that there is nothing to do. */
bool mt_sched_thread_locals_start(void);

/* NULL is the scheduler. */
void mt_sched_switch_thread_locals(const struct thread *to);

#endif
