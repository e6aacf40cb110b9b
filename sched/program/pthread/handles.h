/* What a pthread_t stands for. */
#ifndef SCHED_PROGRAM_PTHREAD_HANDLES_H
#define SCHED_PROGRAM_PTHREAD_HANDLES_H

#include <pthread.h>

#include "sched/program/support/calls.h"

struct pthread {
    void *(*start)(void *);
    void *argument, *result;
    bool detached, claimed;          /* by a joiner */
    __pthread_unwind_buf_t *cleanup; /* the innermost pthread_cleanup_push */

    /* What it can be asked, and a new thread inherits. None of it sways the search. */
    struct advice {
        char name[16];
        int policy, priority;
        const cpu_set_t *processors; /* or NULL */
    } advice;
    size_t stack_size, guard_size; /* as the program asked; 0 for T0 */
    bool has_own_stack;
};

/* A constructor, for which the thread is NULL, shares T0's. */
struct pthread *mt_sched_pthread_of(struct thread *thread);

/* Just before main. T0 keeps the real handle, which a constructor may have noted. */
void mt_sched_handles_init(void);

pthread_t mt_sched_handle_of(const struct thread *thread);

/* Fails unless it is the handle of a thread that the library would still know. */
struct thread *mt_sched_thread_of(pthread_t handle, const char *call, struct position at);

/* The same, but that is not yet to tell it from its twins. */
struct thread *mt_sched_thread_to_join(pthread_t handle, const char *call, struct position at);

#define THREAD_OF(handle) mt_sched_thread_of(handle, __func__, CALLER)

#endif
