/* Whose turn it is: finds who can run, asks the strategy, and records the answer. */
#ifndef SCHED_CORE_TURNS_H
#define SCHED_CORE_TURNS_H

#include "sched/core/strategy.h"

void mt_sched_turns_reset(void);

/* The execution has a new plan, whose result is a copy of the old one's. */
void mt_sched_turns_hand_over(void);

/* The thread's pending step has been replaced by one that cannot block. */
void mt_sched_turns_unblock(unsigned id);

/* last has a new pending step, or has finished. Returns who takes the next step. */
unsigned mt_sched_next_turn(struct thread *last);

/* Has the strategy choose one of the question's answers. */
unsigned mt_sched_ask(const struct question *question);

#endif
