/* An event is a step that a thread is about to take. Front ends speak to the core in these. */
#ifndef SCHED_CORE_EVENT_H
#define SCHED_CORE_EVENT_H

#include <stdbool.h>

#include "sched/base/position.h"

/* The numbers go into replay files' hashes: add at the end only. */
enum step_kind {
    STEP_START,
    STEP_LOAD,
    STEP_STORE,
    STEP_UPDATE, /* a read-modify-write, or an attempt at one */
    STEP_FENCE,
    STEP_READ, /* plain accesses, which are steps only with races=0 */
    STEP_WRITE,
    STEP_YIELD,
    STEP_RETRY,   /* the list backs off */
    STEP_RESUME,  /* a wait that another thread ends: a join, a wake-up */
    STEP_ACQUIRE, /* blocks until the object is free, as a lock does */
    STEP_RELEASE, /* frees the object */
    STEP_SYNC,    /* any other use of a synchronisation object */
    STEP_INVOKE,
    STEP_RESPOND,
    STEP_FREE,  /* a step only with races=0 */
    STEP_GLOBAL /* affects every thread, as exit does */
};

struct thread;
struct thread_set;

/* Why a thread cannot go on. */
struct blame {
    const struct phrase *wanted; /* "T1 waits for ..." */
    unsigned holder;             /* the thread that could end the wait, or NO_THREAD */
    enum {
        HELD_AS_NOTHING,
        HELD_AS_LOCK,
        HELD_AS_POINTER
    } held_as;
    struct position taken_at;
};

/* The condition of a step that can block. */
struct guard {
    bool (*is_open)(struct thread *thread); /* may set the thread's enabled_by */
    struct blame (*blame)(const struct thread *thread);

    /* Only for a guard that a load or a store can open, and the same function for all of those:
     * finds every thread for which one is open. */
    void (*find_open)(struct thread_set *threads);
};

enum {
    MOST_AWAITED = 14
};

/* What a STEP_RETRY comes after. */
struct retry {
    /* The attempt's first step, if it has undone all that it did and the thread will now begin
     * again just as it did then. Otherwise 0. */
    uint32_t undone_since;
    unsigned awaited_count;
    const volatile void *awaited[MOST_AWAITED]; /* the words that its guard reads */
};

struct event {
    uint8_t kind;            /* enum step_kind */
    uint8_t order;           /* __ATOMIC_* */
    bool splits_unseen_code; /* a yield may stand between plain accesses that nobody declared */
    bool ends_execution;     /* as exit does, which is a STEP_GLOBAL */
    bool is_arrival;         /* at a barrier; the step then sets its thread's arrival */
    uint32_t size;           /* of what it touches at address; 0 if nothing */
    const volatile void *address;
    uint64_t operands; /* a hash of an atomic access's */
    struct position at;
    const struct guard *guard;
    void *subject;             /* for the guard */
    const struct retry *retry; /* or NULL */
};

static inline bool event_accesses_memory(const struct event *event)
{
    return event->kind >= STEP_LOAD && event->kind <= STEP_WRITE;
}

static inline bool event_only_reads(const struct event *event)
{
    return event->kind == STEP_LOAD || event->kind == STEP_READ;
}

static inline bool events_overlap(const struct event *a, const struct event *b)
{
    uintptr_t first = (uintptr_t)a->address, second = (uintptr_t)b->address;

    return a->size && b->size && first < second + b->size && second < first + a->size;
}

static inline bool event_awaits(const struct event *waiter, const struct event *other)
{
    for (unsigned i = 0; waiter->retry && i < waiter->retry->awaited_count; i++)
        if ((uintptr_t)waiter->retry->awaited[i] - (uintptr_t)other->address < other->size)
            return true;
    return false;
}

static inline bool event_affects(const struct event *a, const struct event *b)
{
    switch (a->kind) {
    case STEP_GLOBAL:
        return true;
    case STEP_YIELD:
        return a->splits_unseen_code && (b->kind == STEP_YIELD || b->kind == STEP_START);
    case STEP_RESPOND: /* a history records which operations ended before which began */
        return b->kind == STEP_INVOKE;
    default:
        return !event_only_reads(a) && (events_overlap(a, b) || event_awaits(b, a));
    }
}

/* Whether the order of two threads' steps can matter. */
static inline bool events_conflict(const struct event *a, const struct event *b)
{
    return event_affects(a, b) || event_affects(b, a);
}

#endif
