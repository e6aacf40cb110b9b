/* The way to the C++ runtime's own functions. */
#ifndef SCHED_PROGRAM_CXX_RUNTIME_H
#define SCHED_PROGRAM_CXX_RUNTIME_H

#include "sched/program/support/calls.h"

/* A C program may load its runtime late, with a plug-in, and then REAL has not found it. */
#define RUNTIME(function)                                                                     \
    ({                                                                                        \
        __typeof__(function) *found = REAL(function);                                         \
        found != (function) ? found : (__typeof__(found))mt_sched_find_in_runtime(#function); \
    })

void *mt_sched_find_in_runtime(const char *name);

#endif
