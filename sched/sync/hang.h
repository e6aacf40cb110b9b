/* Saying who is to blame for a hang. */
#ifndef SCHED_SYNC_HANG_H
#define SCHED_SYNC_HANG_H

#include "sched/core/execution.h"

__attribute__((noreturn)) void mt_sched_fail_hang(const struct execution *execution,
                                                  enum hang hang);

#endif
