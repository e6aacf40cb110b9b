/* The words of a failure, which are found in the process that has it. */
#ifndef SCHED_REPORT_VERDICT_H
#define SCHED_REPORT_VERDICT_H

#include "sched/core/execution.h"

/* Fills in the failure's sentence and details. If the execution is traced for a report, they and
 * its rows get lines, names and stacks. Otherwise this makes no system call. */
void mt_sched_word_failure(const struct execution *execution, const struct thread *running,
                           struct position at, const struct statement *statement);

#endif
