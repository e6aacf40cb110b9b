/* A search is run in rounds: it starts again whenever it learns of switch points, and with
 * keep_going= it goes on after each failure. */
#ifndef SCHED_SEARCH_ROUNDS_H
#define SCHED_SEARCH_ROUNDS_H

#include "sched/search/driver.h"

struct rounds {
    struct driver *driver;
    struct search *search; /* whose budget is used up as the rounds go by */

    /* Replaces the search's strategies with new ones. */
    void (*restart)(const struct rounds *self);
    void *argument;
    uint64_t stint; /* the most executions in a round, if the budget has more; or 0 */

    bool
        keeps_strategies; /* once they are past their first execution, as they can take new steps */

    struct tally total;
    uint64_t last_runs; /* of the latest round */
};

/* Searches until an execution fails, or none that is left wants another switch point. */
void mt_sched_run_rounds(struct rounds *self);

/* Takes the last round's executions off the budget, and returns whether any is left. */
bool mt_sched_move_on(struct rounds *self);

/* Reports the failure in hand, then searches on, and reports each one that is different. */
enum exit_status mt_sched_keep_going(struct rounds *self);

#endif
