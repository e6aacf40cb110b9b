/* A thread's attributes: what it is started with, and what it can be asked. */
#ifndef SCHED_PROGRAM_PTHREAD_ATTRIBUTES_H
#define SCHED_PROGRAM_PTHREAD_ATTRIBUTES_H

#include "sched/program/pthread/handles.h"

/* Just before main. Returns the size of a stack. */
size_t mt_sched_attributes_init(void);

/* The size of the stack that we make for a thread with these attributes, which may be NULL. */
size_t mt_sched_stack_size_for(const pthread_attr_t *attributes);

/* The running thread has started this one, which has yet to run. */
void mt_sched_apply_attributes(struct thread *thread, const pthread_attr_t *attributes,
                               struct position at);

#endif
