/* Running executions in child processes, so that this one stays as it was at the start whatever
 * they do: every replay begins from the same state, and a crash is a failure like any other. */
#ifndef SCHED_DRIVER_SEARCH_H
#define SCHED_DRIVER_SEARCH_H

#include "sched/core/execution.h"

enum {
    INHERIT_OUTPUT = -1,
    DISCARD_OUTPUT = -2
};

struct search {
    struct plan plan;       /* its result and trace in shared memory; on_failure is not used */
    uint64_t max_runs;      /* or 0 */
    double max_seconds;     /* or 0 */
    unsigned stuck_seconds; /* without a step, after which to give up; or 0 */
    int output;             /* a file for the program's output, or one of the two above */
    bool must_repeat;       /* every execution should be like the first */
    bool checks_leaks;      /* after each execution, if LeakSanitizer is there; that is slow */
    bool shows_progress;    /* if standard error is a terminal */
    bool in_this_process;   /* for the debugger */
};

struct tally {
    uint64_t runs;
    bool exhausted; /* the strategy had no more */
    double seconds;
};

/* Runs until an execution fails, which plan.result then tells, or a limit is reached. */
struct tally mt_sched_search(const struct search *search);

double mt_sched_seconds(void);

#endif
