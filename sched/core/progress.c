#include "sched/core/progress.h"

enum {
    LONGEST_ATTEMPT = 64, /* changes between two waits that can still be one failed attempt */
    FAIR_WINDOW_PERIOD = 8
};

static void forget_looks(struct spin *spin)
{
    spin->look_count = 0;
    spin->repeats = 0;
}

void mt_sched_looked(struct thread *self, const uint32_t *version, uint64_t site)
{
    struct spin *spin = &self->spin;

    for (unsigned i = 0; i < looks_kept(spin); i++) {
        struct look *look = &spin->looks[i];

        if (*look->version != look->seen) {
            forget_looks(spin);
        } else if (look->version == version && look->site == site) {
            spin->repeats = ++look->repeats;
            spin->changes_since_wait = 0;
            return;
        }
    }
    spin->looks[spin->look_count++ % REMEMBERED_LOOKS] = (struct look){version, *version, 0, site};
    spin->repeats = 0;
}

void mt_sched_changed(struct thread *self, uint64_t delta)
{
    struct progress *progress = &self->execution->progress;
    struct spin *spin = &self->spin;

    forget_looks(spin);
    progress->changes++;
    progress->state += delta;
    progress->revisited |= progress->state == progress->checkpoint;
    progress->worked |= ++spin->changes_since_wait > LONGEST_ATTEMPT;
}

void mt_sched_worked(struct thread *self)
{
    mt_sched_changed(self, 0);
    self->execution->progress.worked = true;
}

void mt_sched_backs_off(struct thread *self, bool collided)
{
    struct spin *spin = &self->spin;
    uint64_t state = self->execution->progress.state + 1; /* a thread that never yielded has 0 */

    /* Looks alone are the spin detector's business: this is for loops that change and undo. */
    if (collided || (spin->changes_since_wait && spin->state_at_yield == state))
        spin->collisions++;
    spin->state_at_yield = state;
    spin->changes_since_wait = 0;
}

void mt_sched_review_progress(struct execution *execution)
{
    struct progress *progress = &execution->progress;
    uint32_t steps = execution->plan.result->steps;
    bool returned = progress->revisited || progress->state == progress->checkpoint;
    bool stagnant = returned && !progress->worked;

    if (!stagnant) {
        progress->checkpoint = progress->state;
        progress->checkpoint_step = steps;
    } else if (steps - progress->checkpoint_step >= execution->plan.settings.patience) {
        execution->plan.observers->fail_hang(execution, HANG_LIVELOCK);
    }
    progress->revisited = progress->worked = false;

    /* A hang counts only under a fair schedule; and no strategy may starve a thread for good. */
    progress->fair_only = stagnant || (steps / PROGRESS_WINDOW + 1) % FAIR_WINDOW_PERIOD == 0;
}
