/* A thread's own state: its registers, live stack and errno at a call into the scheduler. */
#ifndef SCHED_CORE_OWN_STATE_H
#define SCHED_CORE_OWN_STATE_H

#include "sched/core/execution.h"

/* For each function that the program calls to take a step. It makes that function save every
 * register that its caller may rely on. A tail call would drop them, and a live variable bars one.
 */
#define NOTE_ENTRY() (__builtin_unwind_init(), note_entry(__builtin_dwarf_cfa(), &(char){0}))

/* The thread used state that a hash of its own would miss: a thread-local variable, the clock. */
static inline void note_hidden_change(struct thread *self)
{
    if (self)
        self->spin.hidden_changes++;
}

static inline void note_entry(const void *frame, const char *live)
{
    struct thread *self = mt_sched_running;

    __asm__ volatile("" : : "r"(live));
    if (!self)
        return;

    /* A call that took no step, such as malloc, may have kept anything. */
    if (self->spin.entry_frame && self->spin.entry_step == self->last_step)
        note_hidden_change(self);
    self->spin.entry_frame = self->stack_floor = frame;
    self->spin.entry_step = self->last_step;
}

/* A hash of the running thread's, at the call that it is in. It is 0 where that cannot be had. */
uint64_t mt_sched_own_state(const struct thread *self);

#endif
