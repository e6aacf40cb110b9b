/* A thread of the program, as data. */
#ifndef SCHED_CORE_THREAD_H
#define SCHED_CORE_THREAD_H

#include "sched/base/clock.h"
#include "sched/core/event.h"
#include "sched/core/spin.h"

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the fields are grouped by their use */
struct thread {
    struct event pending;
    struct execution *execution;
    unsigned id;     /* its slot, which goes to another thread once all have been used */
    unsigned serial; /* how many threads started before it */
    unsigned kin;    /* the serial of its eldest twin, or 0 if it has none */
    bool finished, joined;
    uint32_t last_step;    /* steps count from 1 */
    uint32_t enabled_by;   /* the step that spawned or woke it, until it next takes one */
    uint32_t woken_by;     /* the step that last signalled it */
    uint8_t back_offs;     /* a bit for each of its latest steps, set for a STEP_RETRY */
    uint32_t last_failure; /* its latest STEP_UPDATE or STEP_SYNC that only looked */
    uint32_t last_glance;  /* its latest load that saw an attempt under way, and did not mind */
    uint32_t stale_reads;
    uint32_t first_unreleased;  /* tick of its own clock */
    uint32_t new_accesses;      /* plain ones that may race with what its earlier ones cannot */
    uint32_t spurious_failures; /* of its weak compare-exchanges, in a row */
    struct arrival {
        uint32_t first;   /* the step of the first thread to arrive in that round */
        unsigned missing; /* how many threads have yet to */
    } arrival;
    uint64_t context;        /* tells apart steps at one position, such as in a shared helper */
    struct position call_at; /* of the library call that it is in, if any */
    struct clock clock;      /* what happens before it */
    struct clock fenced;     /* its clock at its last release fence */
    struct clock stepped;    /* the same, of the fences that were steps */
    struct clock unfenced;   /* what its next acquire fence would add */
    const struct fiber *fiber;
    const void *stack_floor;     /* while it waits, the program has nothing alive below this */
    struct frames *frames;       /* for memory/lifetimes.c */
    unsigned excuses;            /* while it has any, its races are let pass */
    const void *suppressed_call; /* the frame that gives it one of them, or NULL */
    void (*run)(void *);
    void *argument;
    void (*interrupt)(void); /* to be run in place of its pending step, */
    struct event *postponed; /* which has taken the place of this one */
    const void *stack_limit; /* if the program asked for less stack than the fiber has */
    void *kept;              /* by the front end */
    struct spin spin;
};

/* Others may now come to follow all that the thread has done, but not what it does next. */
static inline void end_epoch(struct thread *self)
{
    clock_tick(&self->clock, self->id);
    self->first_unreleased = clock_get(&self->clock, self->id);
}

/* The thread adds all that it has done to the clock, for others to acquire. */
static inline void release_into(struct thread *self, struct clock *clock)
{
    clock_join(clock, &self->clock);
    end_epoch(self);
}

/* Whether its latest step was a compare-exchange or a try-lock that failed, and so only read. */
static inline bool update_failed(const struct thread *thread)
{
    return thread->last_failure == thread->last_step;
}

/* Inside a library call, where the call was made: that is what its caller wants to know. */
static inline struct position callers_position(const struct thread *thread, struct position at)
{
    return thread->call_at.line ? thread->call_at : at;
}

/* Whether the thread has repeated itself so many times, and would only see the same again. It may
 * still be counting: see spin.loop.proof. */
static inline bool thread_is_spinning(const struct thread *thread, unsigned repeats)
{
    return spin_looks_in_vain(&thread->spin, repeats) ||
           spin_retries_in_vain(&thread->spin, repeats);
}

/* Whether the thread's latest step stands for several. */
static inline bool has_merged_steps(const struct thread *self)
{
    return self->spin.merged_in && self->spin.merged_in == self->last_step;
}

/* Whether the thread asks, by yielding or by spinning, that others go first. */
static inline bool thread_gives_way(const struct thread *thread)
{
    return thread->pending.kind == STEP_YIELD || thread->pending.kind == STEP_RETRY ||
           thread_is_spinning(thread, 1);
}

#endif
