/* The parts of the default search that go by what it has learnt. They share its sites. */
#ifndef SCHED_STRATEGY_GUIDED_H
#define SCHED_STRATEGY_GUIDED_H

#include "sched/strategy/sites.h"

/* Runs the threads at random paces, and first of all in lockstep. */
struct strategy *mt_sched_paces_strategy(struct sites *sites, uint64_t seed);

/* Holds threads at one site while the others run, and takes the sites in turn. */
struct strategy *mt_sched_holds_strategy(struct sites *sites, uint64_t seed);

/* Goes back to a situation that has seldom been seen, and goes on from there at random. */
struct strategy *mt_sched_revisits_strategy(struct sites *sites, uint64_t seed);

/* Counts a strategy's executions, whose numbers may have gaps. All zero, it has seen none. */
struct count {
    uint64_t executions, next_number;
};

/* Returns false if the execution is the last one again. */
static inline bool count_execution(struct count *count, uint64_t number)
{
    bool is_new = number >= count->next_number;

    count->executions += is_new;
    count->next_number = number + 1;
    return is_new;
}

#endif
