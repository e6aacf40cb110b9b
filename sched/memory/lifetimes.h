/* The lifetimes of stack frames. Other threads may use a frame only between its start and its end,
 * and must be ordered with both. The front end finds out whose stack an address is in. */
#ifndef SCHED_MEMORY_LIFETIMES_H
#define SCHED_MEMORY_LIFETIMES_H

#include "sched/core/execution.h"

/* All of the running thread's stack below top is given up, by the return there or, if that is
 * NOWHERE, by the thread's end. */
void mt_sched_end_frames(struct thread *self, const char *top, struct position at);

/* The running thread is about to use an address in another's stack. */
void mt_sched_use_frame(struct thread *self, struct thread *owner, const volatile void *address,
                        struct position at);

#endif
