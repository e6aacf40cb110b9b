/* Walking the stack that is in use, with the compiler's own unwinder. */
#ifndef SCHED_BASE_UNWIND_H
#define SCHED_BASE_UNWIND_H

#include <stdbool.h>
#include <stdint.h>

/* The registers that outlast a call, by their DWARF numbers. The frame pointer is the first. */
#if defined(__x86_64__)
#define KEPT_REGISTERS {6, 3, 12, 13, 14, 15}
#define FRAME_POINTER 6
#define STACK_POINTER 7
#elif defined(__aarch64__)
#define KEPT_REGISTERS {29, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28}
#define FRAME_POINTER 29
#define STACK_POINTER 31
#else
#define KEPT_REGISTERS {-1}
#define STACK_POINTER (-1)
#endif

enum {
    KEPT_REGISTER_COUNT = sizeof((int[])KEPT_REGISTERS) / sizeof(int),
    MAX_CALLS = 48
};

/* A function that is under way. */
struct call {
    uintptr_t pc;      /* within the instruction that it is at */
    uintptr_t sp, top; /* its frame lies between these; top is 0 if unknown */
    uintptr_t registers[KEPT_REGISTER_COUNT];
    bool was_interrupted; /* by a signal */
};

/* This may load a library, so do it at a moment that is the same in every run. */
void mt_sched_load_unwinder(void);

/* The innermost calls first. Returns how many, which is 0 if there is no unwinder. It makes no
 * system call and allocates nothing, but may call the C library: no thread must count as running.
 */
unsigned mt_sched_unwind(struct call calls[MAX_CALLS]);

#endif
