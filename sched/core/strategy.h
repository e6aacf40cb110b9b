/* A strategy answers every question that an execution raises, from what it is handed. It lives in
 * shared memory, so it outlasts any execution; what it needs for one only goes in the arena. */
#ifndef SCHED_CORE_STRATEGY_H
#define SCHED_CORE_STRATEGY_H

#include "sched/base/thread_set.h"
#include "sched/core/result.h"
#include "sched/core/thread.h"

#define UNBOUNDED UINT32_MAX

/* All that a strategy sees of an execution. */
struct view {
    const struct result *result;   /* so far */
    struct thread *const *threads; /* by slot */
    unsigned thread_count;         /* of slots that have been used */
    unsigned live_count;
    unsigned last;       /* the thread that took the latest step */
    unsigned continuing; /* the thread that it would be a preemption to stop, or NO_THREAD */
    struct thread_set runnable;
    const uint32_t *changes; /* a version of memory as a whole */
    bool sees_all_memory;    /* every plain access is reported */
    bool has_weak_memory;

    /* Has the verdict of a pass say that this was left out. */
    void (*omit)(enum omission omission);

    /* Ends an execution that is not the one that the strategy expected. */
    __attribute__((noreturn)) void (*reject)(enum failure_kind kind, const char *reason);
};

/* Who runs next when no strategy cares: the same thread while it can, else the longest idle. */
static inline unsigned fair_choice(const struct view *view)
{
    unsigned choice = view->continuing;

    if (choice == NO_THREAD) {
        FOR_EACH_THREAD (id, &view->runnable)
            if (choice == NO_THREAD ||
                view->threads[id]->last_step < view->threads[choice]->last_step)
                choice = id;
    }
    return choice;
}

/* Answer 0 is always the plainest. Leaving QUESTION_DATA aside, a step asks nothing more once it
 * has had another answer, and asks no two questions of one kind. */
enum question_kind {
    QUESTION_DATA,    /* mt_sched_choose */
    QUESTION_STORE,   /* which store to read or to follow, counting back from the latest */
    QUESTION_WAKE,    /* which waiter wakes, or how a wait ends */
    QUESTION_SPURIOUS /* whether a weak compare-exchange fails anyway, and reading which store */
};

struct question {
    const struct thread *asker;
    enum question_kind kind;
    unsigned count;           /* of possible answers, at least 2 */
    bool is_spurious_wake_up; /* a QUESTION_WAKE of whether the asker wakes by itself */

    /* For those about stores. */
    bool clipped;               /* still older ones were allowed, but are forgotten */
    uint32_t newest_step;       /* that made the store that was made last, wherever it landed */
    unsigned count_from_newest; /* the answers after so many go behind that one */
};

static inline bool is_about_stores(const struct question *question)
{
    return question->kind == QUESTION_STORE || question->kind == QUESTION_SPURIOUS;
}

enum {
    MAX_PARTS = 4
};

struct strategy {
    size_t size;                       /* of its mapping */
    struct strategy *parts[MAX_PARTS]; /* the strategies that it is made of, and owns */

    /* For so many steps it would pick view->continuing, if there is one. The core then need not
     * ask, and counts this down instead. */
    uint32_t steps_granted;

    /* Takes charge of an execution, in which T0 may already have taken steps alone. Returns false
     * if there is none left to try. Numbers only grow; the last number again, after an execution
     * that was abandoned, repeats that one. */
    bool (*begin)(struct strategy *self, const struct view *view, uint64_t number);

    /* Who takes the next step: one of the candidates, of which there is at least one. */
    unsigned (*pick_thread)(struct strategy *self, const struct view *view,
                            const struct thread_set *candidates);

    unsigned (*answer)(struct strategy *self, const struct view *view,
                       const struct question *question);

    /* Optional: the execution has passed. */
    void (*end)(struct strategy *self, const struct view *view);
};

#endif
