/* Thread-local variables. */
#ifndef SCHED_PROGRAM_PTHREAD_THREAD_LOCALS_H
#define SCHED_PROGRAM_PTHREAD_THREAD_LOCALS_H

#include "sched/core/execution.h"

/* Just before main. It sets the front end's switching, as soon as that is needed. */
void mt_sched_thread_locals_start(struct front_end *to_switch);

/* Again before the first thread, for the libraries that have been loaded since. */
void mt_sched_look_for_thread_locals(void);

#endif
