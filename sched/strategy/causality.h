/* Which steps of an execution could have gone the other way round: the analysis behind dynamic
 * partial-order reduction. A step precedes another if a chain of conflicts, program order, spawns
 * and wake-ups leads from it to the other. */
#ifndef SCHED_STRATEGY_CAUSALITY_H
#define SCHED_STRATEGY_CAUSALITY_H

#include "sched/core/strategy.h"

struct step {
    struct event event;
    bool is_glance; /* as in struct thread */
    unsigned thread, width;
    uint32_t previous; /* of the same thread */
    uint32_t *past;    /* for each of width threads, its last step that precedes this one */
};

struct causality {
    const struct view *view;
    uint32_t origin; /* the last step that T0 took alone, which precedes all the rest */
    uint32_t count;
    uint32_t forced[MAX_THREADS]; /* the latest step's past, without its own conflicts */
    uint32_t rivals[MAX_THREADS]; /* each thread's last step that races with it */
    struct step steps[];          /* from the origin */
};

/* Steps up to the origin are all one to us, and go by 0. */
static inline uint32_t since_origin(const struct causality *self, uint32_t step)
{
    return step > self->origin ? step - self->origin : 0;
}

static inline uint32_t past_of(const struct step *step, unsigned thread)
{
    return thread < step->width ? step->past[thread] : 0;
}

/* For up to max_steps steps after those that the execution has taken. */
struct causality *mt_sched_causality_new(const struct view *view, uint32_t max_steps);

/* Adds the step that the thread has pending. */
void mt_sched_causality_add(struct causality *self, const struct thread *thread);

/* What a step has turned out to be. */
struct outcome {
    bool only_read, is_glance;
    struct arrival arrival; /* if it is one, and the order of arrival is being reduced */
    bool last_arrival_matters;
};

/* Finds that step's conflicts. */
const struct event *mt_sched_causality_settle(struct causality *self, struct outcome outcome);

/* Takes back that step, which its thread never took. */
void mt_sched_causality_retract(struct causality *self);

/* The rest is about that latest step. */

/* Whether the step precedes all that the latest step's thread did before it. */
bool mt_sched_causality_forces(const struct causality *self, uint32_t step);

/* The next earlier step that conflicts with it and is not forced before it, or 0. Start with
 * before = 0, and count steps from where the analysis began. If direct, only those with no third
 * step between the two. If not, also an unlock before a lock: under a preemption bound it matters
 * that a locker blocks, as that switch is free.
 */
uint32_t mt_sched_causality_race(const struct causality *self, uint32_t before, bool direct);

/* The threads that could run in place of that earlier step, on the way to reversing the race. */
struct thread_set mt_sched_causality_reversers(const struct causality *self, uint32_t race);

#endif
