/* Starting, ending and joining threads. */
#ifndef SCHED_PROGRAM_PTHREAD_THREADS_H
#define SCHED_PROGRAM_PTHREAD_THREADS_H

#include <stddef.h>

/* Just before main. Returns the size of a stack. */
size_t mt_sched_threads_init(void);

/* Forgets the innermost pthread_cleanup_push, whose frame an exception is leaving. */
void mt_sched_drop_cleanup(void);

#endif
