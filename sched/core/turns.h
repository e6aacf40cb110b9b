/* Whose turn it is: finds who can run, asks the strategy, and records the answer. */
#ifndef SCHED_CORE_TURNS_H
#define SCHED_CORE_TURNS_H

struct thread;

void mt_sched_turns_reset(void);

/* last has a new pending step, or has finished. Returns who takes the next step. */
unsigned mt_sched_next_turn(struct thread *last);

#endif
