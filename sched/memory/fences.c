#include "sched/memory/fences.h"

#include "sched/memory/order.h"
#include "sched/memory/seq_cst.h"

enum {
    KEPT_VIEWS = 256
};

uint32_t mt_sched_fence_count;

static struct clock views[KEPT_VIEWS];

void mt_sched_fences_reset(void)
{
    mt_sched_fence_count = 0;
    mt_sched_seq_cst_log = NULL;
}

/* All that happens before this seq_cst fence, or an earlier one. */
static const struct clock *view_of(uint32_t number)
{
    /* A forgotten view gives way to a later one, which hides outcomes but never invents one. */
    if (mt_sched_fence_count - number >= KEPT_VIEWS)
        number = mt_sched_fence_count - KEPT_VIEWS + 1;
    return &views[(number - 1) % KEPT_VIEWS];
}

static void add_view(struct thread *self)
{
    uint32_t earlier = mt_sched_fence_count++;
    struct clock *view = &views[earlier % KEPT_VIEWS];

    if (earlier < KEPT_VIEWS) /* its storage was an earlier execution's */
        *view = (struct clock){0};
    clock_copy(view, &self->clock);
    if (earlier)
        clock_join(view, view_of(earlier));
    self->clock.fence = mt_sched_fence_count;
}

bool mt_sched_precedes_as_executed(const struct thread *self, const struct store *store, int order)
{
    bool seq_cst = order == __ATOMIC_SEQ_CST;
    uint32_t fence = seq_cst ? mt_sched_fence_count : self->clock.fence;

    return (store->seq_cst && (seq_cst || store->seq_cst <= fence)) ||
           (fence && known_to(view_of(fence), store));
}

void mt_sched_thread_fence(struct thread *self, int order, struct position at)
{
    mt_sched_step(self, &(struct event){.kind = STEP_FENCE, .order = (uint8_t)order, .at = at});
    TRACE_STEP(self, "fence ({})", MEMORY_ORDER(order));
    if (order_acquires(order))
        clock_join(&self->clock, &self->unfenced);
    if (order == __ATOMIC_SEQ_CST && settings_of(self)->rules_version == 1)
        add_view(self);
    else if (order == __ATOMIC_SEQ_CST)
        mt_sched_seq_cst_mark(self);
    if (order_releases(order)) {
        clock_copy(&self->stepped, &self->clock);
        mt_sched_quiet_release_fence(self);
    }
}

void mt_sched_quiet_release_fence(struct thread *self)
{
    clock_copy(&self->fenced, &self->clock);
    end_epoch(self);
}
