/* Which steps of an execution could have gone the other way round: the analysis behind dynamic
 * partial-order reduction. A step precedes another if a chain of conflicts, program order, spawns
 * and wake-ups leads from it to the other. */
#ifndef SCHED_STRATEGY_CAUSALITY_H
#define SCHED_STRATEGY_CAUSALITY_H

#include "sched/core/strategy.h"

struct causality;

/* For up to max_steps steps after those that the execution has taken. */
struct causality *mt_sched_causality_new(const struct view *view, uint32_t max_steps);

/* Adds the step that the thread has pending. */
void mt_sched_causality_add(struct causality *self, const struct thread *thread);

/* Finds that step's conflicts. By now it may have turned out to be a mere read. */
const struct event *mt_sched_causality_settle(struct causality *self, bool only_read);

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
