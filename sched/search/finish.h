/* The default search samples in stints. Between them, if the program looks small, it spends some
 * executions on an exhaustive search, in the hope of finishing that. */
#ifndef SCHED_SEARCH_FINISH_H
#define SCHED_SEARCH_FINISH_H

#include "sched/search/rounds.h"
#include "sched/strategy/strategies.h"

struct finish {
    struct exhaustive_bounds bounds;
    bool uses_all_runs; /* it samples on when it is complete, as the user asked for so many */

    enum finish_state {
        FINISH_OPEN,
        FINISH_COMPLETE,
        FINISH_CUT,         /* by a bound, so that it can never be complete */
        FINISH_UNREPEATABLE /* the same choices did not lead to the same steps */
    } state;
    struct strategy *exhaustive; /* or NULL */
    uint64_t runs;               /* that it has had */
    unsigned switch_points;      /* that there were when it began */
};

/* In place of mt_sched_run_rounds, for rounds whose strategies are surveys. */
void mt_sched_sample_and_finish(struct rounds *sampling, struct finish *self);

#endif
