#include "sched/strategy/idling.h"

#include "sched/base/hash.h"
#include "sched/core/own_state.h"

void mt_sched_idling_before_step(struct idling *idling, const struct view *view,
                                 const struct thread *thread)
{
    idling->kind = thread->pending.kind;
    idling->changes = *view->changes;
    idling->stale_reads = thread->stale_reads;
}

static bool went_unnoticed(const struct idling *idling, const struct view *view,
                           const struct thread *thread)
{
    if (idling->changes != *view->changes)
        return false;

    /* One that lands behind another store leaves the latest value alone, and yet can be read. */
    if (idling->kind == STEP_UPDATE)
        return update_failed(thread) || idling->stale_reads == thread->stale_reads;
    if (idling->kind == STEP_SYNC)
        return update_failed(thread);
    return idling->kind == STEP_LOAD || idling->kind == STEP_READ || idling->kind == STEP_FENCE ||
           idling->kind == STEP_YIELD;
}

static bool may_only_look(const struct event *event)
{
    return event_only_reads(event) || event->kind == STEP_UPDATE ||
           (event->kind == STEP_SYNC && !event->guard);
}

/* The call's arguments may be in registers that no hash of the thread's own state has. */
static uint64_t state_with_arguments(const struct thread *thread)
{
    const struct event *event = &thread->pending;
    uint64_t own = thread->spin.entry_step == thread->last_step ? mt_sched_own_state(thread) : 0;

    return own ? hash_mix(hash_mix(own, (uintptr_t)event->address), event->operands) | 1 : 0;
}

bool mt_sched_idling_after_step(struct idling *idling, const struct view *view,
                                const struct thread *thread, bool atomics_may_race)
{
    if (went_unnoticed(idling, view, thread))
        idling->steps++;
    else
        forget_idling(idling);

    /* A scenario may count its laps where we cannot see, so it gets a few more. */
    if (thread->finished || (!view->sees_all_memory && !thread->spin.repeats) ||
        !may_only_look(&thread->pending))
        return false;

    uint64_t state = state_with_arguments(thread);
    if (!state)
        return false;
    for (unsigned i = 0; i < idling->state_count && i < LONGEST_IDLE_LAP; i++) {
        if (idling->states[i].own != state)
            continue;
        if (idling->has_kept_a_lap ||
            (!atomics_may_race && idling->states[i].new_accesses == thread->new_accesses))
            return true;
        idling->has_kept_a_lap = true;
        idling->state_count = 0;
    }

    unsigned newest = idling->state_count++ % LONGEST_IDLE_LAP;
    idling->states[newest].own = state;
    idling->states[newest].new_accesses = thread->new_accesses;
    return false;
}

bool mt_sched_idling_only_polls(const struct idling *idling, const struct thread *thread)
{
    const struct spin *spin = &thread->spin;

    return spin_looks_in_vain(spin, 1) && spin->loop.goes_on && !spin->loop.writes &&
           idling->steps > spin->look_count;
}
