#include "sched/program/abi/futex_words.h"

#include "sched/memory/order.h"
#include "sched/memory/seq_cst.h"

static const struct object_type futex_word = {sizeof(struct object)};

static void fence(struct thread *self)
{
    mt_sched_seq_cst_fence(self);
    end_epoch(self);
}

void mt_sched_read_futex_word(struct thread *self, const uint32_t *word, uint32_t previous_step)
{
    struct location *location = location_at(self, shadow_granule(word), word, sizeof *word);
    struct store *latest = location->stores[location->count - 1];

    shadow_object(word, &futex_word);
    fence(self);
    mt_sched_sight_store(self, latest);
    mt_sched_seq_cst_before_access(self, location, previous_step);
    if (mt_sched_seq_cst_log)
        mt_sched_seq_cst_after_access(self, location, latest, __ATOMIC_RELAXED);
}

/* C11 lets a seq_cst load pass a release update, but no processor does. A futex is outside C11, and
 * its users rely on that: libstdc++'s latch counts down so, and then looks for waiters. */
void mt_sched_order_after_futex_update(struct thread *self)
{
    const struct event *last = &self->pending;

    if (last->kind == STEP_UPDATE && order_releases(last->order) && !update_failed(self) &&
        shadow_find(last->address, &futex_word))
        fence(self);
}
