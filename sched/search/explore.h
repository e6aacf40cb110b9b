/* Searching for a failure, and saying what a pass is worth. */
#ifndef SCHED_SEARCH_EXPLORE_H
#define SCHED_SEARCH_EXPLORE_H

#include "sched/search/driver.h"

enum exit_status mt_sched_explore(struct driver *driver);

#endif
