/* Telling waiting from working, for one thread and for the whole execution. */
#ifndef SCHED_CORE_PROGRESS_H
#define SCHED_CORE_PROGRESS_H

#include "sched/base/hash.h"
#include "sched/core/execution.h"

/* The thread looked at something, and left it as it was. *version tells when it changes. */
void mt_sched_looked(struct thread *self, const uint32_t *version, uint64_t site);

/* The same, of an update that would have changed it if it had had another value. */
void mt_sched_failed_to_change(struct thread *self, const uint32_t *version, uint64_t site);

/* The state's hash is the sum of all values, each times the weight of its address. */
static inline uint64_t weight_of(const volatile void *address)
{
    return hash_mix(hash_mix(1, (uintptr_t)address), 1) | 1;
}

/* The thread changed something, moving the state's hash by delta. */
void mt_sched_changed(struct thread *self, uint64_t delta);

/* The thread made a change that the hash does not cover. */
void mt_sched_worked(struct thread *self);

/* The thread is about to make a plain write to memory that is not its own. */
void mt_sched_will_write(struct thread *self, const volatile void *address, size_t size);

/* Reads what that write left. It must come before another thread runs, or the memory goes. */
void mt_sched_settle_write(struct thread *self);

/* The thread is about to yield, or to retry after a collision. */
void mt_sched_backs_off(struct thread *self, bool collided);

/* Called every PROGRESS_WINDOW steps. Fails an execution that has stagnated for too long. */
void mt_sched_review_progress(struct execution *execution);

/* The version of memory as a whole, for mt_sched_looked. */
static inline const uint32_t *any_change(const struct thread *self)
{
    return &self->execution->progress.changes;
}

#endif
