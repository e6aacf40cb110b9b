/* Plain accesses, for the replacements that make them on the program's behalf. */
#ifndef SCHED_PROGRAM_ABI_ACCESSES_H
#define SCHED_PROGRAM_ABI_ACCESSES_H

#include "sched/program/support/calls.h"
#include "sched/program/support/modules.h"

/* The running thread, if there is one, is about to read or write. */
void mt_sched_program_access(const volatile void *address, size_t size, bool write,
                             struct position at);

/* The same for a call that a library may make too, which counts only if it is the program's. */
static inline void access_for_caller(const volatile void *address, size_t size, bool write,
                                     struct position at)
{
    if (is_programs_call(at))
        mt_sched_program_access(address, size, write, at);
}

#endif
