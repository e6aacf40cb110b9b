/* Races that are let pass. Their accesses become switch points, so that what comes of them is still
 * searched; the search adds those between executions. */
#ifndef SCHED_MEMORY_PASSES_H
#define SCHED_MEMORY_PASSES_H

#include "sched/base/ranges.h"
#include "sched/core/execution.h"
#include "sched/memory/access.h"

/* The code that suppressions name. The front end sets it, before any execution. */
extern struct ranges mt_sched_excused_code;

/* Whether any race of an access that the thread makes now is let pass. */
static inline bool is_excused(const struct thread *self, struct position at)
{
    return self->excuses ||
           (mt_sched_excused_code.count && ranges_have(&mt_sched_excused_code, at.line));
}

static inline uint64_t site_of_position(const struct thread *self, struct position at)
{
    if (at.file)
        return at.line;
    return at.line && front_end_of(self)->site_of_code ? front_end_of(self)->site_of_code(at.line)
                                                       : 0;
}

static inline bool is_switch_point(const struct thread *self, struct position at)
{
    const struct known_races *known = settings_of(self)->known_races;

    return known && known->switch_points.count &&
           sites_have(&known->switch_points, site_of_position(self, at));
}

/* If so, what the detector knows of the order of accesses is not all that there is. */
static inline bool has_passed_a_race(const struct thread *self)
{
    return self->execution->plan.result->omissions & OMITS_PASSED_RACES;
}

/* The two accesses race at the address. Returns whether the execution goes on. */
bool mt_sched_lets_pass(struct thread *self, const void *address, const struct access *earlier,
                        const struct access *later);

#endif
