/* Plain accesses, for the replacements that make them on the program's behalf. */
#ifndef SCHED_PROGRAM_ABI_ACCESSES_H
#define SCHED_PROGRAM_ABI_ACCESSES_H

#include "sched/program/support/calls.h"

/* The running thread, if there is one, is about to read or write. */
void mt_sched_program_access(const volatile void *address, size_t size, bool write,
                             struct position at);

#endif
