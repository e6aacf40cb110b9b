/* Stacks to run threads on, and the switch between them. */
#ifndef SCHED_BASE_FIBER_H
#define SCHED_BASE_FIBER_H

#include <stdbool.h>
#include <stddef.h>

/* Wide, so that a large frame does not step over it. */
#define STACK_GUARD_SIZE ((size_t)1 << 20)

/* All zero, it stands for the stack that the process started on. */
struct fiber {
    void *context; /* where it left off */
    void (*entry)(void);
    const void *stack; /* its lowest address */
    size_t stack_size;
    unsigned number; /* for its name in a debugger */
    struct host *host;
};

/* A stack with its guard pages, wherever there is room. */
void *mt_sched_map_stack(size_t size);

/* Makes a fiber that calls entry, which must not return, when it is first switched to. */
void mt_sched_fiber_create(struct fiber *fiber, void (*entry)(void), char *stack,
                           size_t stack_size);

void mt_sched_fiber_switch(struct fiber *from, struct fiber *to);

/* From here on each fiber runs on a kernel thread of its own, so that a debugger can list them.
 * They still take turns, and the program can tell no difference. */
void mt_sched_fibers_take_threads(void);

bool mt_sched_fiber_is_current(const struct fiber *fiber);

/* Calls the function on the stack of a fiber that is not the current one, and comes back. */
void mt_sched_fiber_visit(struct fiber *fiber, void (*function)(void *), void *argument);

/* Whether address lies in the guard pages below the stack. */
bool mt_sched_fiber_guards(const struct fiber *fiber, const void *address);

#endif
