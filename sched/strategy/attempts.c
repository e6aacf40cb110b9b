#include "sched/strategy/attempts.h"

/* Adds the steps of others that came between this one and the attempt's next use of its address. */
static bool add_witnesses(struct undone_attempt *attempt, const struct step *steps, uint32_t change)
{
    unsigned count = attempt->witness_count;

    for (uint32_t index = change + 1; index <= attempt->last; index++) {
        if (steps[index].is_glance || !events_overlap(&steps[index].event, &steps[change].event))
            continue;
        if (steps[index].thread == attempt->thread) {
            attempt->witness_count = count;
            return count <= MOST_WITNESSES;
        }
        if (count++ < MOST_WITNESSES)
            attempt->witnesses[count - 1] = index;
    }
    return true; /* it is never undone, so it changed nothing, or is itself an undoing */
}

void mt_sched_attempts_add(struct attempts *self, const struct causality *causality, uint32_t first)
{
    const struct step *steps = causality->steps;
    struct undone_attempt attempt = {.thread = steps[causality->count].thread,
                                     .first = since_origin(causality, first),
                                     .last = causality->count};

    if (!attempt.first || self->count == MOST_UNDONE_ATTEMPTS)
        return;
    for (uint32_t own = attempt.last; own >= attempt.first; own = steps[own].previous)
        if (!add_witnesses(&attempt, steps, own))
            return;
    self->all[self->count++] = attempt;
}

/* Here and below, a set of attempts has a bit for each. */
static bool is_part_of(const struct attempts *self, uint32_t set, unsigned thread, uint32_t step)
{
    for (; set; set &= set - 1) {
        const struct undone_attempt *attempt = &self->all[__builtin_ctz(set)];

        if (attempt->thread == thread && attempt->first <= step && step <= attempt->last)
            return true;
    }
    return false;
}

static bool is_seen_only_by(const struct attempts *self, const struct step *steps, unsigned index,
                            uint32_t set)
{
    const struct undone_attempt *attempt = &self->all[index];

    for (unsigned i = 0; i < attempt->witness_count; i++)
        if (!is_part_of(self, set, steps[attempt->witnesses[i]].thread, attempt->witnesses[i]))
            return false;
    return true;
}

bool mt_sched_attempts_were_futile(const struct attempts *self, const struct causality *causality)
{
    const struct step *latest = &causality->steps[causality->count];
    uint32_t set = 0, before = 0;

    for (unsigned i = 0; i < self->count; i++)
        if (past_of(latest, self->all[i].thread) >= self->all[i].last)
            set |= UINT32_C(1) << i;
    while (set != before) {
        before = set;
        for (unsigned i = 0; i < self->count; i++)
            if (set >> i & 1 && !is_seen_only_by(self, causality->steps, i, set))
                set &= ~(UINT32_C(1) << i);
    }
    return set;
}
