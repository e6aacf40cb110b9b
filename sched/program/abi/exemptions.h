/* Memory and code whose races the program's source says are meant. */
#ifndef SCHED_PROGRAM_ABI_EXEMPTIONS_H
#define SCHED_PROGRAM_ABI_EXEMPTIONS_H

#include <stdbool.h>
#include <stddef.h>

#include "sched/base/position.h"

void mt_sched_exempt_memory(const volatile void *address, size_t size);

/* For struct front_end. */
bool mt_sched_is_exempt(const void *address, struct position at);

#endif
