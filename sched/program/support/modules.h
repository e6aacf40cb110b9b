/* Whose code lies at an address. */
#ifndef SCHED_PROGRAM_SUPPORT_MODULES_H
#define SCHED_PROGRAM_SUPPORT_MODULES_H

#include <stdbool.h>
#include <stdint.h>

#include "sched/base/position.h"

/* Notes that mt-sched-cc compiled some of the executable or library around this code. */
void mt_sched_note_instrumented(uintptr_t code);

bool mt_sched_is_anything_instrumented(void);

/* Whether the code is in the executable, or in a library that mt-sched-cc compiled. */
bool mt_sched_is_programs_code(uintptr_t code);

/* Whether such code made the call. A library's calls may be ordered in ways that we cannot see, so
 * what they do to memory is not checked. */
static inline bool is_programs_call(struct position at)
{
    return mt_sched_is_programs_code(at.line);
}

/* The number of its module and its offset there, which no run's addresses change; or 0. */
uint64_t mt_sched_site_of_code(uintptr_t code);

bool mt_sched_is_c_librarys_code(uintptr_t code);

/* Whether this library is the C library, or goes with it. */
bool mt_sched_is_part_of_the_system(const char *path);

/* Where thread-local variables lie, counted from the thread pointer. */
extern struct thread_locals {
    intptr_t start, end;
} mt_sched_thread_locals;

/* Whether it is one of the running thread's. Those of a library opened later are not known. */
static inline bool is_thread_local(const volatile void *address)
{
    intptr_t offset = (intptr_t)address - (intptr_t)__builtin_thread_pointer();

    return offset >= mt_sched_thread_locals.start && offset < mt_sched_thread_locals.end;
}

/* Passes on the name of each object file and library that mt-sched-cc did not compile, but for the
 * C library's own. */
void mt_sched_list_uninstrumented(void (*name)(const char *file));

#endif
