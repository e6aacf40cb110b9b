#include "sched/memory/sequences.h"

void mt_sched_continue_own_sequence(const struct thread *self, struct location *location,
                                    unsigned index)
{
    struct store *store = location->stores[index];

    /* Under rules 1 it continued every sequence that the store before it was in. */
    if (settings_of(self)->rules_version == 1) {
        clock_join(&store->released, &location->stores[index - 1]->released);
        return;
    }
    while (index--) {
        const struct store *head = location->stores[index];
        bool is_own = head->written.thread == store->written.thread;

        if (is_own && (head->releases || !head->is_update)) {
            clock_join(&store->released, head->is_update ? &head->own : &head->released);
            return;
        }
        if (!head->is_update)
            return;
    }

    /* The head is forgotten, and what it released is mixed with others' from the updates since. */
    clock_join(&store->released, &location->stores[0]->released);
    self->execution->plan.result->omissions |= OMITS_OLD_STORES;
}

void mt_sched_end_sequences(const struct thread *self, struct location *location, unsigned index)
{
    if (settings_of(self)->rules_version > 1 && !location->stores[index]->is_update)
        while (++index < location->count)
            enter_sequences(self, location, index);
}
