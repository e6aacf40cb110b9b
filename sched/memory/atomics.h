/* Atomic accesses under the C11 memory model. */
#ifndef SCHED_MEMORY_ATOMICS_H
#define SCHED_MEMORY_ATOMICS_H

#include "sched/memory/atomic_access.h"

/* Takes the step, and returns the value that the access read or replaced. A strong compare-exchange
 * succeeded if that is the expected one. With no thread it just does the access. */
wide mt_sched_atomic_access(struct thread *self, const struct atomic *access);

#endif
