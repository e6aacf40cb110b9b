/* Saying who is to blame for a hang. */
#ifndef SCHED_SYNC_HANG_H
#define SCHED_SYNC_HANG_H

#include "sched/core/execution.h"

__attribute__((noreturn)) void mt_sched_fail_hang(const struct execution *execution,
                                                  enum hang hang);

/* Adds a line for each thread to the details of the failure that is to come. */
void mt_sched_describe_threads(const struct view *view);

#endif
