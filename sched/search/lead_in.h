/* The lead-in is what a program does before its first choice, which is mostly before it starts a
 * thread. It runs once, in this process, with the program's real input and output. The checkers
 * watch it, and it is the start of every execution. */
#ifndef SCHED_SEARCH_LEAD_IN_H
#define SCHED_SEARCH_LEAD_IN_H

#include <sys/types.h>

#include "sched/search/driver.h"

/* Returns when the program is paused. One that never has a choice ends the process itself. */
void mt_sched_lead_in(struct driver *driving, bool pauses_before_main);

static inline bool is_in_lead_in(const struct thread *self)
{
    return self->execution->plan.before_choice;
}

/* The program is about to exit. This may pause it, and so end its lead-in. */
void mt_sched_before_exit(const struct thread *self);

/* It exits within its lead-in. The checkers stop, and the exit is for the program to finish. */
void mt_sched_end_lead_in(void);

/* A program that forks in its lead-in has several processes, and each is searched by itself. */
struct process {
    uint32_t number; /* the same in every run; 0 for the one in which main began */
    uint32_t forks;
    pid_t first, own; /* the real ids of that one, and of this */
};

const struct process *mt_sched_process(void);

static inline bool is_programs_child(void)
{
    return mt_sched_process()->number;
}

#endif
