/* The signals that are meant for whoever runs the search. A paused program may have its own
 * handlers for them, which belong in its executions only. */
#ifndef SCHED_SEARCH_SIGNALS_H
#define SCHED_SEARCH_SIGNALS_H

/* Before main. */
void mt_sched_signals_start(void);

/* At the pause: the supervisor gets them as they were then. */
void mt_sched_signals_pause(void);

/* In a worker: the program gets its own back. Does nothing for a scenario. */
void mt_sched_signals_resume(void);

#endif
