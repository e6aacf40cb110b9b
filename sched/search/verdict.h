/* What a search that found nothing may claim. */
#ifndef SCHED_SEARCH_VERDICT_H
#define SCHED_SEARCH_VERDICT_H

#include "sched/base/give_up.h"
#include "sched/search/search.h"
#include "sched/strategy/strategies.h"
#include "sched/strategy/survey.h"

struct pass {
    struct tally tally;
    const struct subject *subject;
    uint64_t seed;
    const struct exhaustive_bounds *bounds; /* NULL for a sample */
    unsigned cuts;                          /* of all its jobs */
    const struct loops *loops;              /* optional */
    uint64_t finishing_runs;  /* if the default search finished: the exhaustive part of it */
    struct coverage coverage; /* of a sample */
    bool is_unrepeatable;     /* so that the default search could not try to finish it */
};

/* Says how far the search went, and all that it met and left out. */
enum exit_status mt_sched_judge_pass(const struct pass *pass);

/* Says that a failure was not found again in so many executions with exact sleeps. */
void mt_sched_blame_sleep(struct position at, uint64_t runs);

#endif
