/* The strategies. Each constructor maps shared memory, which strategy_free gives back. */
#ifndef SCHED_STRATEGY_STRATEGIES_H
#define SCHED_STRATEGY_STRATEGIES_H

#include "sched/base/arena.h"
#include "sched/base/pages.h"
#include "sched/core/strategy.h"
#include "sched/strategy/loops.h"

/* The fair default, and the plainest answer to every question. */
struct strategy *mt_sched_fair_strategy(void);

/* Switches at random, more or less often from one execution to the next. */
struct strategy *mt_sched_random_strategy(uint64_t seed);

/* Probabilistic concurrency testing: random priorities, of which a few change on the way. */
struct strategy *mt_sched_pct_strategy(uint64_t seed);

/* The default: it learns where a switch can matter, and takes several samplers in turn. */
struct strategy *mt_sched_mixed_strategy(uint64_t seed);

/* Follows a fuzzer's input of version 1, which must outlive the execution. Any bytes will do. */
struct strategy *mt_sched_bytes_strategy(void);
void mt_sched_bytes_load(struct strategy *bytes, const uint8_t *data, size_t size);

/* Follows a schedule's turns; its data go in the plan. With an expectation any difference fails
 * as FAILURE_DIVERGED. With none, turns that do not fit are skipped. */
struct strategy *mt_sched_replay_strategy(const struct schedule *schedule,
                                          const struct expectation *expected);

/* Owns the sampler, and sometimes keeps a thread running until it has run out of polls. */
struct strategy *mt_sched_persistent_strategy(struct strategy *sampler, uint64_t seed);
const struct loops *mt_sched_persistent_loops(const struct strategy *persistent);

/* Follows a schedule loosely: first whole, and then for a random part of the way. */
struct strategy *mt_sched_nearby_strategy(const struct schedule *schedule, uint64_t seed);

struct exhaustive_bounds {
    uint32_t preemptions; /* or UNBOUNDED */
    uint32_t retries;
    bool reduce; /* skip schedules that differ only in the order of independent steps */
    bool reduce_cas, reduce_exit, reduce_spins; /* each needs reduce, and no bound on preemptions */
    bool reduce_retries, reduce_barriers, reduce_symmetry;
    unsigned shard, shard_count;
};

/* What made an exhaustive search leave something out. */
enum cut {
    CUT_BY_PREEMPTIONS = 1,
    CUT_BY_RETRIES = 2,
    CUT_BY_OLD_STORES = 4,
    CUT_BY_LENGTH = 8,
    CUT_BY_LAPS = 64
};

enum {
    EXHAUSTIVE_MAX_STEPS = 20000,
    EXHAUSTIVE_LAPS = 16 /* of a counted loop, between which others run; retries= may raise it */
};

struct strategy *mt_sched_exhaustive_strategy(const struct exhaustive_bounds *bounds);
unsigned mt_sched_exhaustive_cuts(const struct strategy *exhaustive);
const struct loops *mt_sched_exhaustive_loops(const struct strategy *exhaustive);

/* For constructors: size zeroed bytes that begin with these methods. */
static inline void *strategy_new(size_t size, struct strategy methods)
{
    struct strategy *strategy = mt_sched_map_shared(size);

    *strategy = methods;
    strategy->size = size;
    return strategy;
}

static inline void strategy_free(struct strategy *strategy)
{
    for (unsigned i = 0; i < MAX_PARTS && strategy->parts[i]; i++)
        strategy_free(strategy->parts[i]);
    mt_sched_unmap(strategy, strategy->size);
}

/* Lets a part pick the thread, and takes on the steps that it grants. */
static inline unsigned strategy_pass_pick(struct strategy *whole, struct strategy *part,
                                          const struct view *view,
                                          const struct thread_set *candidates)
{
    part->steps_granted = whole->steps_granted;

    unsigned id = part->pick_thread(part, view, candidates);
    whole->steps_granted = part->steps_granted;
    return id;
}

#endif
