/* Telling when attempts that failed and were undone have made no difference.
 *
 * Such an attempt changes memory for a while. If no other thread looks in that time, any execution
 * that goes on from it is also one without it. The same holds for several attempts that were seen
 * only by each other, as when two calls collide and both back off.
 *
 * The answer depends only on what precedes the latest step, and so is the same for all orders of
 * independent steps. The reduction would lose executions otherwise. */
#ifndef SCHED_STRATEGY_ATTEMPTS_H
#define SCHED_STRATEGY_ATTEMPTS_H

#include "sched/strategy/causality.h"

enum {
    MOST_UNDONE_ATTEMPTS = 32,
    MOST_WITNESSES = 8
};

/* An attempt that does not fit here is taken to matter. */
struct attempts {
    unsigned count;
    struct undone_attempt {
        unsigned thread, witness_count;
        uint32_t first, last;               /* steps */
        uint32_t witnesses[MOST_WITNESSES]; /* the steps of other threads that saw its changes */
    } all[MOST_UNDONE_ATTEMPTS];
};

/* The latest step has ended an attempt that began at this step. */
void mt_sched_attempts_add(struct attempts *self, const struct causality *causality,
                           uint32_t first);

/* Whether the latest step ends, or follows, attempts that have made no difference. */
bool mt_sched_attempts_were_futile(const struct attempts *self, const struct causality *causality);

#endif
