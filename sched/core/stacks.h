/* The call stacks of threads. Only a traced execution collects any. */
#ifndef SCHED_CORE_STACKS_H
#define SCHED_CORE_STACKS_H

#include "sched/base/unwind.h"
#include "sched/core/execution.h"

/* Equal stacks are mostly one object. Their registers are those of the first time. */
struct stack {
    struct stack *next_alike;
    uintptr_t frame; /* from which it was taken */
    unsigned depth;
    bool is_cut;         /* it has more calls */
    struct call calls[]; /* the innermost first, the scheduler's own among them */
};

/* Reserves their memory and loads the unwinder. Do it before the program's addresses matter. */
void mt_sched_stacks_start(void);

void mt_sched_stacks_reset(void);

/* Where the thread is now, whether it runs or waits. NULL if it has ended, or if unwinding has had
 * its share of the time. hint is any number that goes with the place. */
const struct stack *mt_sched_stack_of(const struct thread *thread, uintptr_t hint);

/* From here on unwinding may take as long as it likes. */
void mt_sched_stacks_spare_no_time(void);

/* Calls the function on the thread's stack, while no thread counts as running. */
void mt_sched_on_stack_of(const struct thread *thread, void (*function)(void *), void *argument);

#endif
