#include "sched/core/laps.h"

#include "sched/base/fiber.h"
#include "sched/base/hash.h"
#include "sched/core/own_state.h"
#include "sched/core/trace.h"

enum {
    MOST_CHANGES_A_LAP = 16,
    MOST_LAPS_HASHED = 4 * UNMERGED_STEPS,
    SCHEDULERS_FRAMES = 1024 /* bytes */
};

/* ---- Laps ---- */

static void begin_loop(struct thread *self)
{
    uintptr_t frame = (uintptr_t)self->spin.entry_frame;
    uintptr_t depth = frame ? frame - (uintptr_t)self->fiber->stack - self->fiber->stack_size : 0;

    self->spin.loop.name = hash_mix(self->pending.at.line + self->context, depth) | 1;
    self->spin.loop.unbroken_steps = self->spin.loop.steps_to_merge = 0;
}

/* Brent's cycle detection, as an inner loop's counter may take many laps to come round. */
static bool comes_back(const struct thread *self, struct look *look)
{
    uint64_t state = look->repeats <= MOST_LAPS_HASHED ? mt_sched_own_state(self) : 0;
    bool known = state && (state == look->states.last || state == look->states.landmark);

    look->states.last = state;
    if (!(look->repeats & (look->repeats - 1)))
        look->states.landmark = state;
    return known;
}

static void count_lap(struct thread *self, struct look *look)
{
    struct loop *loop = &self->spin.loop;

    if (!loop->laps)
        *loop = (struct loop){0};
    if (!loop->laps || look->repeats == 1)
        begin_loop(self);
    if (loop->laps < look->repeats || look->repeats == 1)
        loop->laps = look->repeats;
    if (loop->proof == LAP_UNPROVEN && comes_back(self, look))
        loop->proof = loop->writes ? LAP_ROLLED_BACK : LAP_PURE;
}

/* Its changes make the thread forget its other looks, which then seem new in each lap. */
static bool is_rolling_back(const struct spin *spin)
{
    return spin->attempt.look.repeats && spin->attempt.changes_a_lap;
}

static void repeat_look(struct thread *self, struct look *look)
{
    struct spin *spin = &self->spin;

    spin->repeats = ++look->repeats;
    if (!has_lap_rules(self) || is_rolling_back(spin))
        return;
    count_lap(self, look);
    if (!spin->entry_frame && self->pending.kind == STEP_YIELD)
        spin->loop.proof = LAP_IN_CALL;
}

bool mt_sched_laps_look(struct thread *self, const uint32_t *version, uint64_t site)
{
    struct spin *spin = &self->spin;

    for (unsigned i = 0; i < looks_kept(spin); i++) {
        struct look *look = &spin->looks[i];

        if (!look_is_current(look)) {
            forget_looks(spin);
        } else if (look->version == version && look->site == site) {
            repeat_look(self, look);
            return true;
        }
    }
    spin->looks[spin->look_count++ % REMEMBERED_LOOKS] = (struct look){version, *version, 0, site};
    spin->repeats = 0;
    if (!is_rolling_back(spin))
        spin->loop.proof = LAP_UNPROVEN;
    return false;
}

bool mt_sched_laps_fail(struct thread *self, const uint32_t *version, uint64_t site)
{
    struct spin *spin = &self->spin;
    struct attempt *attempt = &spin->attempt;
    bool again = attempt->look.version == version && attempt->look.site == site &&
                 attempt->net_change == spin->net_change;

    if (!again || !look_is_current(&attempt->look)) {
        spin->collisions += again && attempt->changes_since;
        if (attempt->look.repeats && (!spin->repeats || !look_is_current(&attempt->look)))
            spin->loop.laps = 0;
        *attempt = (struct attempt){{version, *version, 0, site}, spin->net_change};
        return false;
    }
    attempt->changes_a_lap = attempt->changes_since;
    attempt->changes_since = 0;
    attempt->look.repeats++;
    count_lap(self, &attempt->look);
    spin->loop.writes |= attempt->changes_a_lap;
    return true;
}

void mt_sched_laps_change(struct thread *self, uint64_t delta)
{
    struct spin *spin = &self->spin;
    struct attempt *attempt = &spin->attempt;

    attempt->changes_since += delta != 0;
    if (!look_is_current(&attempt->look) || attempt->changes_since > MOST_CHANGES_A_LAP)
        forget_attempt(spin);
}

/* ---- The steps in a lap ---- */

/* Remembers the pending step, and returns whether the loop has taken it before. */
static bool is_known_step(struct thread *self)
{
    struct spin *spin = &self->spin;
    const struct event *event = &self->pending;
    uint64_t step =
        hash_mix(event->at.line + self->context, event->kind) + (uintptr_t)event->address;

    for (unsigned i = 0; i < spin->loop.step_count && i < REMEMBERED_STEPS; i++)
        if (spin->steps[i] == step)
            return true;
    spin->steps[spin->loop.step_count++ % REMEMBERED_STEPS] = step;
    return false;
}

bool mt_sched_laps_merge_step(struct thread *self)
{
    struct loop *loop = &self->spin.loop;
    const struct event *event = &self->pending;
    bool known = is_known_step(self);

    /* In the first lap no step is known yet. A retry is a wait of the scheduler's own. */
    loop->goes_on =
        event->kind != STEP_RETRY && (known || loop->laps == 1 || event->kind == STEP_YIELD);
    if (!loop->goes_on || loop->proof == LAP_IN_CALL ||
        (event->guard && !event->guard->is_open(self)))
        loop->unbroken_steps = loop->steps_to_merge = 0;
    if (!loop->steps_to_merge)
        return false;
    self->spin.merged_in = self->last_step;
    self->execution->plan.result->merged_steps++;
    self->execution->tracing = false;
    loop->steps_to_merge--;
    loop->unbroken_steps++;
    return true;
}

/* What the scheduler leaves on the stack would show through the gaps in the next lap's frames. */
__attribute__((noinline)) static void wipe_stack(void)
{
    char frames[SCHEDULERS_FRAMES];

    memset(frames, 0, sizeof frames);
    __asm__ volatile("" : : "r"(frames) : "memory");
}

void mt_sched_laps_take_step(struct thread *self, bool after_own_step)
{
    struct loop *loop = &self->spin.loop;
    uint32_t taken = loop->unbroken_steps = after_own_step ? loop->unbroken_steps + 1 : 0;

    if (taken >= UNMERGED_STEPS && taken < settings_of(self)->patience) {
        if (taken == UNMERGED_STEPS)
            TRACE_ROW(self, ROW_NOTE, self->pending.at, "goes on, many laps to a step");
        loop->steps_to_merge = taken;
    }
    if (loop->proof == LAP_UNPROVEN)
        wipe_stack();
}
