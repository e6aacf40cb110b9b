#include "sched/core/progress.h"

#include "sched/base/sanitizers.h"
#include "sched/core/laps.h"
#include "sched/core/own_state.h"

enum {
    LONGEST_ATTEMPT = 64,   /* changes between two waits that can still be one failed attempt */
    CHANGES_A_ROUND = 1024, /* a thread at work is examined for the first few of each round */
    FAIR_WINDOW_PERIOD = 8
};

/* Only a long execution can be a livelock, and only a few changes are needed to show one. */
static bool is_examined(const struct thread *self)
{
    return steps_so_far(self) >= PROGRESS_WINDOW &&
           self->spin.changes_since_wait % CHANGES_A_ROUND < LONGEST_ATTEMPT;
}

/* ---- Looks ---- */

/* A loop that changes and undoes need neither yield nor fail. It waits if it comes back. */
static void sample_own_state(struct thread *self)
{
    struct spin *spin = &self->spin;
    unsigned round = spin->changes_since_wait / CHANGES_A_ROUND + 1;
    uint64_t state = mt_sched_own_state(self);

    if (state && state == spin->sampled_state) {
        spin->changes_since_wait = 0;
        spin->sampled_round = 1;
    } else if (spin->sampled_round != round) {
        spin->sampled_state = state;
        spin->sampled_round = round;
    }
}

void mt_sched_looked(struct thread *self, const uint32_t *version, uint64_t site)
{
    struct spin *spin = &self->spin;

    if (spin->changed_since_look && is_examined(self) && has_lap_rules(self))
        sample_own_state(self);
    if (mt_sched_laps_look(self, version, site) && !spin->loop.writes)
        spin->changes_since_wait = 0;
    spin->changed_since_look = false;
    spin->entry_frame = NULL;
}

void mt_sched_failed_to_change(struct thread *self, const uint32_t *version, uint64_t site)
{
    /* The list says itself when it retries. */
    if (has_lap_rules(self) && !self->call_at.line && mt_sched_laps_fail(self, version, site))
        self->spin.changes_since_wait = 0;
    mt_sched_looked(self, version, site);
}

/* ---- Changes ---- */

static void count_change(struct thread *self)
{
    struct progress *progress = &self->execution->progress;

    progress->changes++;
    progress->worked |= ++self->spin.changes_since_wait > LONGEST_ATTEMPT;
    self->spin.changed_since_look = true;
}

static void move_state(struct thread *self, uint64_t delta)
{
    struct progress *progress = &self->execution->progress;

    progress->state += delta;
    progress->revisited |= progress->state == progress->checkpoint;
    self->spin.net_change += delta;
    if (self->spin.attempt.look.version)
        mt_sched_laps_change(self, delta);
}

void mt_sched_changed(struct thread *self, uint64_t delta)
{
    count_change(self);
    move_state(self, delta);
    forget_looks(&self->spin);
}

void mt_sched_worked(struct thread *self)
{
    forget_attempt(&self->spin);
    note_hidden_change(self);
    mt_sched_changed(self, 0);
    self->execution->progress.worked = true;
}

/* ---- Plain writes. They are announced beforehand, so what one did shows only later. ---- */

UNCHECKED static uint64_t value_at(const volatile void *address, unsigned size)
{
    uint64_t value = 0;

    while (size--)
        value = value << 8 | ((const volatile uint8_t *)address)[size];
    return value;
}

void mt_sched_settle_write(struct thread *self)
{
    const volatile void *address = self->spin.write.address;

    if (!address)
        return;
    self->spin.write.address = NULL;
    move_state(self, (value_at(address, self->spin.write.size) - self->spin.write.old) *
                         weight_of(address));
}

/* A spin may keep a count or a random state anywhere; a loop that writes on and on is at work. */
static bool is_rewrite(struct spin *spin, const volatile void *address)
{
    for (unsigned i = 0; i < REMEMBERED_WRITES; i++)
        if (spin->written[i] == address)
            return true;
    spin->written[spin->write_count++ % REMEMBERED_WRITES] = address;
    return false;
}

void mt_sched_will_write(struct thread *self, const volatile void *address, size_t size)
{
    struct spin *spin = &self->spin;

    if (spin->write.address)
        mt_sched_settle_write(self);
    if (!has_lap_rules(self) || size > sizeof(uint64_t)) {
        mt_sched_worked(self);
        return;
    }
    if (spin->look_count && !is_rewrite(spin, address))
        forget_looks(spin);
    spin->loop.writes = true;
    if (spin->attempt.look.version || is_examined(self)) {
        spin->write.old = value_at(address, (unsigned)size);
        spin->write.size = (unsigned)size;
        spin->write.address = address;
    } else {
        note_hidden_change(self);
        self->execution->progress.worked = true;
    }
    count_change(self);
}

/* ---- Waits ---- */

void mt_sched_backs_off(struct thread *self, bool collided)
{
    struct spin *spin = &self->spin;

    mt_sched_settle_write(self);

    /* Loops that only look, or that fail in the same way each time, have laps instead. */
    uint64_t state = self->execution->progress.state + 1; /* a thread that never yielded has 0 */
    if (collided || (spin->changes_since_wait && spin->state_at_yield == state && !spin->loop.laps))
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
