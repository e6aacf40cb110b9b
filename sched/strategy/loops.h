/* What a search learns about loops that keep state, of which spin.h can prove nothing. The only way
 * to tell one that counts its polls from one that only backs off is to let it run. */
#ifndef SCHED_STRATEGY_LOOPS_H
#define SCHED_STRATEGY_LOOPS_H

#include "sched/core/strategy.h"

enum {
    MOST_ENDLESS_LOOPS = 256
};

/* It lives in a strategy, and so outlasts executions. All zero, it knows nothing. */
struct loops {
    unsigned endless_count;
    struct endless_loop {
        uint64_t name;
        struct position at;
        uint32_t laps; /* for which it was followed */
    } endless[MOST_ENDLESS_LOOPS];

    uint32_t followed_step; /* the latest at which a thread was followed */
    double followed_since;
};

/* Whether the thread is in a loop that was once followed in vain. That is no proof. */
bool mt_sched_loop_seems_endless(const struct loops *loops, const struct thread *thread);

/* The thread that took the last step, if it is about to go on round a loop; or else NULL. */
const struct thread *mt_sched_loop_to_follow(const struct view *view,
                                             const struct thread_set *candidates);

/* Called before each step for which the thread is followed. Returns true, and remembers the loop as
 * endless, once it has had enough. */
bool mt_sched_loop_give_up(struct loops *loops, const struct view *view,
                           const struct thread *thread);

#endif
