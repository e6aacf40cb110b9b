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

/* Those of the threads that are interchangeable with this twin, itself among them. */
struct thread_set mt_sched_symmetry_alike(const struct symmetry *self, const struct view *view,
                                          const struct thread_set *threads, unsigned twin);

/* One of the threads that was interchangeable with the last twin to step until it did; or
 * NO_THREAD. Twins that are kept abreast stay interchangeable for longest. */
unsigned mt_sched_symmetry_laggard(const struct symmetry *self, const struct view *view,
                                   const struct thread_set *threads);

#endif
