/* Which twins are still interchangeable: those whose steps so far were the same, and followed the
 * same steps of other threads. Whatever comes of running one of them next, the mirror image comes
 * of running another. */
#ifndef SCHED_STRATEGY_SYMMETRY_H
#define SCHED_STRATEGY_SYMMETRY_H

#include "sched/strategy/causality.h"

struct symmetry;

struct symmetry *mt_sched_symmetry_new(void);

/* The twin has taken the latest step, and had this digest of answers in it. */
void mt_sched_symmetry_note_step(struct symmetry *self, const struct causality *causality,
                                 uint64_t answers);

/* Of twins that are interchangeable, only the eldest need go next. Any fixed order would do, but it
 * must be the same throughout: a race that shows in one order may be hidden in its mirror image. */
struct twins {
    struct thread_set followers; /* each has an elder that is interchangeable with it */
    struct thread_set leaders;   /* the eldest of those */
};

struct twins mt_sched_symmetry_rank(const struct symmetry *self, const struct view *view,
                                    const struct thread_set *threads);

/* One of the threads that was interchangeable with the last twin to step until it did; or
 * NO_THREAD. Twins that are kept abreast stay interchangeable for longest. */
unsigned mt_sched_symmetry_laggard(const struct symmetry *self, const struct view *view,
                                   const struct thread_set *threads);

#endif
