/* Making a failing execution simpler while it still fails in the same way. */
#ifndef SCHED_SEARCH_SHRINK_H
#define SCHED_SEARCH_SHRINK_H

#include "sched/search/search.h"

/* The result of the search's plan holds the failure, and gets the simplest one found. */
void mt_sched_shrink(const struct search *search, double seconds);

#endif
