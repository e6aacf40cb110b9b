/* Signals and sanitizer errors, recorded as failures of the running execution. */
#ifndef SCHED_SEARCH_CRASHES_H
#define SCHED_SEARCH_CRASHES_H

#include <stdbool.h>
#include <sys/types.h>

/* Installs the handlers, for this process and its children. */
void mt_sched_catch_crashes(void);

/* Whether the handler is still ours. */
bool mt_sched_catches(int signal);

/* What to do once one is recorded. If that returns, the crash takes its course. */
void mt_sched_on_crash(void (*notice)(void));

/* Has a worker that has taken no step for so long fail with no verdict, saying where it is. */
void mt_sched_ask_where_stuck(pid_t worker, unsigned seconds);

/* Ends the process before a sanitizer can spend time on its own report. */
void mt_sched_exit_at_once(void);

/* The program's streams may be in any state, but its last words are worth the attempt. */
void mt_sched_flush_last_words(void);

#endif
