/* A process that runs executions, and what it shares with its supervisor. */
#ifndef SCHED_SEARCH_WORKER_H
#define SCHED_SEARCH_WORKER_H

#include "sched/search/filter.h"
#include "sched/search/subject.h"

enum {
    INHERIT_OUTPUT = -1,
    DISCARD_OUTPUT = -2
};

struct search {
    const struct subject *subject;
    struct plan plan; /* its result and trace in shared memory; on_failure is not used */

    /* If there are two or more, each searches beside the others with its own strategy. */
    unsigned job_count;
    struct strategy **strategies;

    /* For a program's fuzz target, which repeats one search of one execution. With these the worker
     * stays, and they say when to go again and when it has passed. */
    struct bells {
        int go, passed;
    } *bells;

    struct {
        uint64_t runs;
        double seconds;
    } before; /* what earlier rounds took, which counts in the progress that is shown */

    uint64_t first_number;     /* for the strategy's begin */
    uint64_t max_runs;         /* or 0 */
    double max_seconds;        /* or 0 */
    unsigned stuck_seconds;    /* without a step, after which to give up; or 0 */
    uint32_t stuck_after_step; /* it is known to be, so there is no need to wait; or 0 */
    double cutoff;             /* the time at which to abandon even an execution under way; or 0 */
    int output;                /* a file for the program's output, or one of the two above */
    bool may_run_out;     /* the strategy may have no more, which is worth knowing at max_runs */
    bool must_repeat;     /* every execution should be like the first */
    bool checks_leaks;    /* after each execution, if LeakSanitizer is there; that is slow */
    bool shows_progress;  /* if standard error is a terminal */
    bool in_this_process; /* for the debugger */
    bool learns_switch_points; /* it stops, as at a limit, after an execution that wants more */
};

/* One job's share of a search. It lives in shared memory, and may take many workers in turn. */
struct job {
    _Alignas(128) unsigned index;
    struct plan plan;
    enum isolation isolation;
    double deadline;
    uint64_t runs, first_digest;
    uint32_t omissions;
    bool exhausted, finished, executing;
    struct lasting_call stopped_by;
};

/* Runs the job's executions in this process, for as long as its isolation allows. */
void mt_sched_work(const struct search *search, struct job *job);

void mt_sched_ring(int bell);

/* Waits for a ring. Returns false if a signal came first. */
bool mt_sched_hear(int bell);

double mt_sched_seconds(void);

#endif
