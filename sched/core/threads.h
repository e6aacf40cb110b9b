/* Running an execution: its threads, and the steps that they take one at a time. */
#ifndef SCHED_CORE_THREADS_H
#define SCHED_CORE_THREADS_H

#include "sched/core/failure.h"
#include "sched/core/own_state.h"
#include "sched/core/progress.h"
#include "sched/core/trace.h"
#include "sched/core/turns.h"

/* ---- For the search ---- */

/* Sets up an execution in which T0 has yet to start. Its strategy's begin comes next. */
const struct view *mt_sched_prepare(const struct plan *plan);

/* Runs it until it has passed, or has paused and so returns false. A failure does not return. */
bool mt_sched_run(void);

/* From a thread: stops it just where it is, and returns when mt_sched_run is called again. */
void mt_sched_pause(void);

/* Hands a paused execution to another plan, whose result and trace get what has happened so far. */
const struct view *mt_sched_hand_over(const struct plan *plan);

/* ---- For threads ---- */

void mt_sched_await_turn(struct thread *self);

/* Returns when it is the thread's turn to take this step. */
static inline void mt_sched_step(struct thread *self, const struct event *event)
{
    self->pending = *event;
    mt_sched_await_turn(self);
}

/* Not a step itself: the new thread's first step is its STEP_START. */
struct thread *mt_sched_start_thread(struct thread *parent, void (*run)(void *), void *argument,
                                     size_t stack_size, struct position at);

/* Has a thread that has yet to run do so on this stack. It must end by mt_sched_leave_thread. */
void mt_sched_move_thread(struct thread *thread, void *stack, size_t size);

/* Has a thread that is at a step, even a blocked one, first call the function. */
void mt_sched_interrupt(struct thread *other, void (*function)(void));

/* The thread with this serial number, even if it has ended; or NULL. */
struct thread *mt_sched_thread_numbered(uint64_t serial);

/* Ends the thread without returning from its function. */
_Noreturn void mt_sched_leave_thread(struct thread *self);

/* Passes the execution, and lets the running thread carry on as if there were no scheduler. */
void mt_sched_stop_checking(void);

/* Passes the execution, whatever threads remain. It abandons their stacks, so the process can run
 * no other execution unless its memory is put back. */
_Noreturn void mt_sched_leave_execution(struct thread *self);

#endif
