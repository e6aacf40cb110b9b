/* Thread-local variables. */
#ifndef SCHED_PROGRAM_PTHREAD_THREAD_LOCALS_H
#define SCHED_PROGRAM_PTHREAD_THREAD_LOCALS_H

#include "sched/core/execution.h"

/* Just before main. */
void mt_sched_thread_locals_start(void);

/* NULL is the scheduler. */
void mt_sched_switch_thread_locals(const struct thread *to);

/* Again before the first thread, for the libraries that have been loaded since. */
void mt_sched_look_for_thread_locals(void);

/* The thread is ending, and any later use of its variables is a use after free. */
void mt_sched_free_thread_locals(struct thread *self);

#endif
