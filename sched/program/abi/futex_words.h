/* A futex's word in the memory model. A waker that finds no waiter counted makes no system call, so
 * the kernel's read of the word must have its place among the program's atomics. */
#ifndef SCHED_PROGRAM_ABI_FUTEX_WORDS_H
#define SCHED_PROGRAM_ABI_FUTEX_WORDS_H

#include "sched/core/threads.h"

/* In the thread's step, the kernel executes a full barrier and reads the latest value. That orders
 * no plain access. */
void mt_sched_read_futex_word(struct thread *self, const uint32_t *word, uint32_t previous_step);

/* The thread is about to make a seq_cst load. */
void mt_sched_order_after_futex_update(struct thread *self);

#endif
