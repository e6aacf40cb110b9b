/* From a failure to its report. Each returns the exit status. */
#ifndef SCHED_SEARCH_CONCLUDE_H
#define SCHED_SEARCH_CONCLUDE_H

#include "sched/search/driver.h"

/* The plan's result holds the failure. If it is that of the file at saved_as, and stays so, no new
 * file is written. */
enum exit_status mt_sched_conclude(struct driver *driver, bool shrink, const char *saved_as);

/* For a failure in a program's lead-in, which has its trace already and cannot be run again. */
enum exit_status mt_sched_conclude_lead_in(const struct driver *driver, const struct plan *plan);

/* A search words a failure in haste. This runs it again to get its stacks, lines and names. */
void mt_sched_reword(const struct driver *driver);

#endif
