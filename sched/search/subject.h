/* What a front end gives the search. */
#ifndef SCHED_SEARCH_SUBJECT_H
#define SCHED_SEARCH_SUBJECT_H

#include "sched/core/execution.h"

struct subject {
    struct front_end front_end;
    const char *input_tag; /* what a fuzzer input must begin with, or NULL */

    /* A scenario sets itself up for each execution. A program cannot: it is paused at its first
     * choice, and every execution goes on from there. */
    bool is_program;
    void (*pausing)(void);  /* a program is about to be paused */
    void (*resuming)(void); /* an execution goes on from there */

    /* Optional: passes on the name of each file of its code that has no instrumentation. */
    void (*list_unseen_code)(void (*name)(const char *file));
};

/* The checkers and the report, as the core wants them. */
extern const struct observers mt_sched_observers;

#endif
