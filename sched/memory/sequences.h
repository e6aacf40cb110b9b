/* Release sequences, as in C11: one goes on through any update and through its own thread's stores,
 * and any other store ends it. */
#ifndef SCHED_MEMORY_SEQUENCES_H
#define SCHED_MEMORY_SEQUENCES_H

#include "sched/memory/stores.h"

void mt_sched_continue_own_sequence(const struct thread *self, struct location *location,
                                    unsigned index);

/* Works out what an acquire of stores[index] gets. */
static inline void enter_sequences(const struct thread *self, struct location *location,
                                   unsigned index)
{
    struct store *store = location->stores[index];
    const struct store *previous = location->stores[index - 1];
    uint64_t own_bit = (uint64_t)1 << store->written.thread % 64;

    clock_copy(&store->released, &store->own);
    store->sequence_heads = store->releases ? own_bit : 0;
    if (store->is_update) {
        clock_join(&store->released, &previous->released);
        store->sequence_heads |= previous->sequence_heads;
    } else if (!store->releases && previous->sequence_heads & own_bit) {
        store->sequence_heads = own_bit;
        mt_sched_continue_own_sequence(self, location, index);
    }
}

/* stores[index] has just landed before others, and so may cut them off from their sequences. */
void mt_sched_end_sequences(const struct thread *self, struct location *location, unsigned index);

#endif
