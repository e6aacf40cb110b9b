/* A strategy answers every question that an execution raises. It lives in shared memory, so it
 * outlasts a forked execution; what it needs for one execution only goes in the arena. */
#ifndef SCHED_CORE_STRATEGY_H
#define SCHED_CORE_STRATEGY_H

#include <stddef.h>

#include "sched/core/thread_set.h"

/* Answer 0 is always the plainest. A step asks at most one question other than QUESTION_DATA. */
enum question_kind {
    QUESTION_DATA,  /* mt_sched_choose */
    QUESTION_STORE, /* which store to read or to follow, counting back from the latest */
    QUESTION_WAKE   /* which waiter wakes, or how a wait ends */
};

struct question {
    enum question_kind kind;
    unsigned count; /* of possible answers, at least 2 */

    /* For QUESTION_STORE. */
    uint32_t latest_step; /* that made the latest store; 0 if an older one was made after it */
    bool clipped;         /* still older stores were allowed, but are forgotten */
};

enum {
    MAX_PARTS = 4
};

struct strategy {
    size_t size;                       /* of its mapping */
    struct strategy *parts[MAX_PARTS]; /* the strategies that it is made of, and owns */

    /* Prepares an execution. Returns false if there is none left. */
    bool (*begin)(struct strategy *self);

    /* Who takes the next step: one of the candidates, of which there is at least one. */
    unsigned (*pick_thread)(struct strategy *self, const struct thread_set *candidates);

    unsigned (*answer)(struct strategy *self, const struct question *question);

    /* Optional: the execution has passed. */
    void (*end)(struct strategy *self);
};

#endif
