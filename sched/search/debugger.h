/* Running one execution in this process, where a debugger can see it. */
#ifndef SCHED_SEARCH_DEBUGGER_H
#define SCHED_SEARCH_DEBUGGER_H

#include "sched/search/driver.h"

/* Whether gdb or lldb is attached. */
bool mt_sched_is_being_debugged(void);

/* Stops at break=, and under a debugger at a failure. It returns only if the execution passes. */
enum exit_status mt_sched_debug(const struct driver *driver, struct strategy *strategy);

/* The same, for the execution that the plan's result is of. */
void mt_sched_debug_again(struct driver *driver);

#endif
