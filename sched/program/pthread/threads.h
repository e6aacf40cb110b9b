/* Starting and ending threads. */
#ifndef SCHED_PROGRAM_PTHREAD_THREADS_H
#define SCHED_PROGRAM_PTHREAD_THREADS_H

#include "sched/core/execution.h"

/* Just before main. Fills in what the core needs to know of them. */
void mt_sched_threads_init(struct front_end *front_end);

/* Forgets the innermost pthread_cleanup_push, whose frame an exception is leaving. */
void mt_sched_drop_cleanup(void);

#endif
