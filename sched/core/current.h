/* The execution under way, which only the core may reach without being handed it. */
#ifndef SCHED_CORE_CURRENT_H
#define SCHED_CORE_CURRENT_H

#include "sched/core/execution.h"

extern struct execution mt_sched_execution;

#endif
