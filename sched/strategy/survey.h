/* Watches a sampler's executions, and counts their distinct behaviours. Two executions behave alike
 * if each step on an object follows the same write or lock, and each question has the same answer.
 */
#ifndef SCHED_STRATEGY_SURVEY_H
#define SCHED_STRATEGY_SURVEY_H

#include "sched/core/strategy.h"

/* How far a sample has got. */
struct coverage {
    uint64_t runs;
    uint64_t behaviours;
    uint64_t recent_behaviours; /* that only the last tenth of the runs showed */
    uint64_t estimate;          /* of how many there are in all; it tends to be low */
    uint32_t longest;           /* execution, in steps */
    bool is_full;               /* there were more than could be kept */
};

/* Owns the sampler. */
struct strategy *mt_sched_survey_strategy(struct strategy *sampler);

/* What so many surveys, which ran side by side, have seen between them. */
struct coverage mt_sched_survey_coverage(struct strategy *const *surveys, unsigned count);

#endif
