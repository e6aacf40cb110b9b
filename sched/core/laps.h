/* Following one thread round a loop. spin.h has the terms. */
#ifndef SCHED_CORE_LAPS_H
#define SCHED_CORE_LAPS_H

#include "sched/core/execution.h"

enum {
    /* A thread that goes round a loop for longer, with no other between, takes ever more laps in
     * one step. So a schedule can follow a million polls to their end and still be short. */
    UNMERGED_STEPS = 256
};

static inline bool has_lap_rules(const struct thread *self)
{
    return settings_of(self)->rules_version >= 2;
}

/* The thread looked at something, and left it as it was. Returns whether that was a repeat. */
bool mt_sched_laps_look(struct thread *self, const uint32_t *version, uint64_t site);

/* It failed to update something. Returns whether that was a repeat. */
bool mt_sched_laps_fail(struct thread *self, const uint32_t *version, uint64_t site);

/* It changed something, moving the state's hash by delta. */
void mt_sched_laps_change(struct thread *self, uint64_t delta);

static inline void forget_looks(struct spin *spin)
{
    spin->look_count = spin->repeats = 0;
    if (!spin->attempt.look.repeats)
        spin->loop.laps = 0;
}

static inline void forget_attempt(struct spin *spin)
{
    spin->attempt.look.version = NULL;
    spin->attempt.look.repeats = 0;
}

/* For a thread with laps, which has a new pending step. Returns true if that is merged with its
 * last, so that no choice comes between. */
bool mt_sched_laps_merge_step(struct thread *self);

/* For a thread with laps, whose turn has come. */
void mt_sched_laps_take_step(struct thread *self, bool after_own_step);

#endif
