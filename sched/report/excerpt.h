/* Which rows of a long trace matter to its failure. */
#ifndef SCHED_REPORT_EXCERPT_H
#define SCHED_REPORT_EXCERPT_H

#include "sched/core/trace.h"

/* Returns a flag for each row, of which about so many are set. */
const bool *mt_sched_choose_rows(const struct trace *trace, unsigned budget);

#endif
