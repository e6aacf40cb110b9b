/* What a traced execution remembers of how it got to its failure: who last did what to the objects
 * in focus, with which stack and which locks. A lead-in cannot know what will matter, so it
 * remembers its allocations and frees: the first and the latest, if they are very many. */
#ifndef SCHED_CORE_TOUCHES_H
#define SCHED_CORE_TOUCHES_H

#include "sched/core/stacks.h"

enum {
    MAX_HOLDS = 4,
    MANY_REPEATS = 100000,
    RECENT_ADDRESSES = 3
};

enum touch_kind {
    TOUCH_USE,
    TOUCH_ALLOCATION,
    TOUCH_FREE
};

struct holds {
    unsigned count;
    struct hold {
        uintptr_t lock;
        struct position at;
        const struct stack *stack;
    } each[MAX_HOLDS];
};

struct touch {
    enum touch_kind kind;
    unsigned thread;
    uint32_t step, repeats;
    uintptr_t address;
    size_t size;
    struct position at, callers_at;
    const struct stack *stack;
    struct holds *holds; /* or NULL */
};

/* What is kept for each thread. */
struct doings {
    unsigned parent;
    struct position started_at;
    const struct stack *started_by;
    struct holds holds;
    uintptr_t recent[RECENT_ADDRESSES]; /* that it touched, the latest first; or 0 */
};

void mt_sched_touches_start(void);
void mt_sched_touches_reset(void);

struct doings *mt_sched_doings(unsigned thread);

/* Returns how often the thread has lately touched that address from that place before. One
 * of very many, far from the end, is surely not the last, and gets no stack. */
uint32_t mt_sched_remember_touch(const struct thread *self, enum touch_kind kind, uintptr_t address,
                                 size_t size, struct position at, bool is_far_from_the_end);

/* The latest for which the test holds, or NULL. */
const struct touch *mt_sched_find_touch(bool (*test)(const struct touch *, const void *),
                                        const void *context);

/* The thread has taken the lock, or is about to give it back. */
#define TRACE_HOLD(self, lock, at) \
    ((self)->execution->plan.trace ? mt_sched_note_hold(self, (uintptr_t)(lock), at) : (void)0)
#define TRACE_LET_GO(self, lock) \
    ((self)->execution->plan.trace ? mt_sched_drop_hold(self, (uintptr_t)(lock)) : (void)0)

void mt_sched_note_hold(const struct thread *self, uintptr_t lock, struct position at);
void mt_sched_drop_hold(const struct thread *self, uintptr_t lock);

#endif
