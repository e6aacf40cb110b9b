/* Which store an atomic access attaches to: finds those that the model allows, and asks. */
#ifndef SCHED_MEMORY_CHOICES_H
#define SCHED_MEMORY_CHOICES_H

#include "sched/memory/atomic_access.h"

unsigned mt_sched_ask_for_store(struct thread *self, const struct atomic *access,
                                const struct location *location);

/* The index of the store. */
static inline unsigned choose_store(struct thread *self, const struct atomic *access,
                                    const struct location *location)
{
    unsigned latest = location->count - 1U;

    if (!settings_of(self)->weak_memory || known_to(&self->clock, location->stores[latest]))
        return latest;
    return mt_sched_ask_for_store(self, access, location);
}

/* Whether a weak compare-exchange fails although it reads what it expects; if so, from where. */
bool mt_sched_fails_spuriously(struct thread *self, const struct atomic *access,
                               const struct location *location, unsigned *index);

#endif
