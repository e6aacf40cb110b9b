/* The front end for programs that are written against <mt_sched.h>. */
#ifndef SCHED_SCENARIO_SCENARIO_H
#define SCHED_SCENARIO_SCENARIO_H

#include "sched/core/threads.h"
#include "sched/search/subject.h"

enum {
    SCENARIO_STACK_SIZE = 1 << 20
};

/* Runs mt_sched_scenario. */
const struct subject *mt_sched_scenario_subject(void);

/* Does what the flags and MT_SCHED_OPTIONS say, and returns the exit status. */
int mt_sched_command(int argc, char **argv);

/* The running thread. Gives up if there is none, naming the call. */
struct thread *mt_sched_require_thread(const char *file, int line);

#endif
