/* What one thread can do to another wherever that one stands: send it a signal, or cancel it. */
#ifndef SCHED_PROGRAM_KERNEL_INTERRUPTIONS_H
#define SCHED_PROGRAM_KERNEL_INTERRUPTIONS_H

#include <signal.h>

#include "sched/program/support/calls.h"

/* A bit for each signal, as in the first word of a sigset_t. */
typedef uint64_t signal_set;

static inline signal_set bit_of(int signal)
{
    return UINT64_C(1) << (signal - 1);
}

static inline signal_set signals_in(const sigset_t *set)
{
    return set->__val[0] & ~(bit_of(SIGKILL) | bit_of(SIGSTOP));
}

/* What the kernel and the C library would keep for a thread. */
struct task {
    signal_set blocked, awaited;
    signal_set blocked_outside_handlers;
    unsigned handler_depth;
    stack_t signal_stack; /* only to be told back: handlers run on the thread's own */

    const struct wait *wait; /* that it is in, if any */
    bool was_interrupted;    /* in that wait, by a handler */
    bool restarts;           /* the latest handler had SA_RESTART */

    bool is_cancelled, ignores_cancel, cancels_anywhere;
    struct clock cancelled;
};

extern struct task mt_sched_tasks[MAX_THREADS];

static inline struct task *task_of(const struct thread *thread)
{
    return &mt_sched_tasks[thread->id];
}

/* Whether the program has ever set a handler. */
extern bool mt_sched_has_handlers;

/* Signals are real until the first thread starts. This takes over the mask and those pending. */
void mt_sched_adopt_real_signals(void);
bool mt_sched_signals_are_real(void);

/* To a thread, or if that is NULL to the process. Returns 0 or an error number. */
int mt_sched_send_signal(struct thread *to, int signal, int code, union sigval value,
                         struct position at);

/* Those that wait for the thread, or for any thread. */
signal_set mt_sched_pending_signals(const struct thread *thread);

/* The running thread takes one of these, which must be pending. */
siginfo_t mt_sched_take_signal(signal_set wanted);

/* It acts on every signal that it does not block, and on an asynchronous cancellation. */
void mt_sched_take_interruptions(void);

/* ---- Cancellation ---- */

void mt_sched_cancel(struct thread *other, struct position at);

static inline bool is_due_to_cancel(const struct thread *thread)
{
    return task_of(thread)->is_cancelled && !task_of(thread)->ignores_cancel;
}

/* Ends the running thread, if there is one and it is due to. */
void mt_sched_cancellation_point(void);

#endif
