/* Running executions in worker processes, so that this one stays as it is whatever they do: every
 * search begins from the same state, and a crash is a failure like any other. */
#ifndef SCHED_SEARCH_SEARCH_H
#define SCHED_SEARCH_SEARCH_H

#include "sched/search/worker.h"

struct tally {
    uint64_t runs;
    bool exhausted;     /* the strategies had no more */
    bool first_passed;  /* the first job got through its first execution */
    uint32_t omissions; /* of all executions */
    double seconds;
};

/* Runs until an execution fails, which plan.result then tells, or a limit is reached. */
struct tally mt_sched_search(const struct search *search);

/* A file that an execution is known to have made, changed or removed; or NULL. */
const char *mt_sched_changed_file(void);

/* Whether each execution of the subject takes a process of its own. */
bool mt_sched_forks_each_execution(const struct subject *subject);

#endif
