/* Unwinding a stack, in a program that has cleanups to run on the way. */
#ifndef SCHED_PROGRAM_CXX_UNWINDING_H
#define SCHED_PROGRAM_CXX_UNWINDING_H

#include <stdint.h>

/* Calls the function, and on_unwind(argument) if an exception or a thread's exit leaves it. */
void mt_sched_call_guarded(void (*function)(void), void (*on_unwind)(void *), void *argument);

/* Runs the destructors and cleanups of each frame in turn, from the caller's outwards. Before each
 * it calls pass with the frame's lowest address, and after the last with UINTPTR_MAX, when pass
 * must not return. */
_Noreturn void mt_sched_unwind_thread(void (*pass)(uintptr_t frame));

#endif
