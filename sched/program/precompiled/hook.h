/* Where a detour enters the scheduler. */
#ifndef SCHED_PROGRAM_PRECOMPILED_HOOK_H
#define SCHED_PROGRAM_PRECOMPILED_HOOK_H

#include "sched/program/precompiled/instructions.h"

enum {
    RED_ZONE = 128 /* bytes below the stack pointer, in which a function may keep variables */
};

#define UPDATE_IS_DONE ORDINARY

/* Takes an update's address or a call's number in %rdi, the end of the instruction in %rsi, and in
 * %edx a byte for its kind and one for its size. The caller has passed the red zone and pushed
 * those three and %rax. It keeps every other register. */
void mt_sched_hook(void);

/* Whether the processor has what it takes to do that. */
bool mt_sched_hook_can_run(void);

#endif
