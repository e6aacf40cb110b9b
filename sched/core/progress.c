#include "sched/core/progress.h"

#include "sched/core/execution.h"
#include "sched/core/hang.h"

enum {
    LONGEST_ATTEMPT = 64, /* changes between two waits that can still be one failed attempt */
    FAIR_WINDOW_PERIOD = 8
};

static void forget_looks(struct spin *spin)
{
    spin->look_count = 0;
    spin->repeats = 0;
}

static unsigned looks_kept(const struct spin *spin)
{
    return spin->look_count < REMEMBERED_LOOKS ? spin->look_count : REMEMBERED_LOOKS;
}

void mt_sched_looked(const uint32_t *version, uint64_t site)
{
    struct spin *spin = &now.current->spin;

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

void mt_sched_changed(uint64_t delta)
{
    struct spin *spin = &now.current->spin;

    forget_looks(spin);
    now.progress.changes++;
    now.progress.state += delta;
    now.progress.revisited |= now.progress.state == now.progress.checkpoint;
    now.progress.worked |= ++spin->changes_since_wait > LONGEST_ATTEMPT;
}

void mt_sched_worked(void)
{
    mt_sched_changed(0);
    now.progress.worked = true;
}

void mt_sched_paused(bool collided)
{
    struct spin *spin = &now.current->spin;
    uint64_t state = now.progress.state + 1; /* a thread that never yielded has 0 */

    /* Looks alone are the spin detector's business: this is for loops that change and undo. */
    if (collided || (spin->changes_since_wait && spin->state_at_yield == state))
        spin->collisions++;
    spin->state_at_yield = state;
    spin->changes_since_wait = 0;
}

bool mt_sched_is_spinning(const struct thread *thread, unsigned repeats)
{
    const struct spin *spin = &thread->spin;

    if (!spin->repeats || spin->repeats < repeats)
        return false;
    for (unsigned i = 0; i < looks_kept(spin); i++)
        if (*spin->looks[i].version != spin->looks[i].seen)
            return false;
    return true;
}

void mt_sched_review_progress(void)
{
    struct progress *progress = &now.progress;
    uint32_t steps = now.result->steps;
    bool returned = progress->revisited || progress->state == progress->checkpoint;
    bool stagnant = returned && !progress->worked;

    if (!stagnant) {
        progress->checkpoint = progress->state;
        progress->checkpoint_step = steps;
    } else if (steps - progress->checkpoint_step >= now.plan.settings.patience) {
        mt_sched_fail_livelock(steps - progress->checkpoint_step);
    }
    progress->revisited = progress->worked = false;

    /* A hang counts only under a fair schedule; and no strategy may starve a thread for good. */
    progress->fair_only = stagnant || (steps / PROGRESS_WINDOW + 1) % FAIR_WINDOW_PERIOD == 0;
}
