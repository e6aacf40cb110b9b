/* The signals that are meant for whoever runs the search. A paused program may have its own
 * handlers for them, which belong in its executions only. */
#ifndef SCHED_SEARCH_SIGNALS_H
#define SCHED_SEARCH_SIGNALS_H

#include <stdbool.h>

/* Before main. */
void mt_sched_signals_start(void);

/* At the pause: the supervisor gets them as they were then. */
void mt_sched_signals_pause(void);

/* From here on SIGINT and SIGTERM only ask the supervisor to stop what it is doing. */
void mt_sched_catch_interrupts(void);

/* Whether one has come since they were last forgotten. */
bool mt_sched_is_interrupted(void);
void mt_sched_forget_interrupt(void);

/* In a worker: the program or scenario gets its own back. */
void mt_sched_signals_resume(void);

#endif
