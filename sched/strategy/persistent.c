/* Samplers let others run as soon as a thread repeats itself, so they would never see a loop run
 * out of polls. This wraps one, and in some executions follows such loops to their end. */
#include "sched/core/laps.h"
#include "sched/strategy/dice.h"
#include "sched/strategy/loops.h"
#include "sched/strategy/strategies.h"

enum {
    /* Long loops are followed more rarely, so that they do not take over the search. */
    LAPS_TO_START_WITH = 30000000,
    LAPS_AN_EXECUTION = 500
};

struct persistent {
    struct strategy base;
    struct dice dice;
    int64_t laps_left;
    unsigned share;    /* of 4: how many of this execution's loops are followed */
    uint32_t followed; /* the laps of the loop that is being followed, or 0 */
    struct loops loops;
};

static bool begin(struct strategy *strategy, const struct view *view, uint64_t number)
{
    static const unsigned shares[] = {0, 0, 0, 0, 0, 1, 2, 4};
    struct persistent *self = (struct persistent *)strategy;

    dice_begin(&self->dice, ~number); /* not the sampler's stream */
    self->laps_left += LAPS_AN_EXECUTION;
    self->share = shares[dice_below(&self->dice, 8)];
    self->followed = self->loops.followed_step = 0;
    strategy->steps_granted = 0;
    return strategy->parts[0]->begin(strategy->parts[0], view, number);
}

static bool follows(struct persistent *self, const struct view *view, const struct thread *thread)
{
    if (thread->spin.loop.proof != LAP_UNPROVEN)
        return false;
    if (!self->followed && (self->laps_left < 0 || dice_below(&self->dice, 4) >= self->share))
        return false;
    return !mt_sched_loop_seems_endless(&self->loops, thread) &&
           !mt_sched_loop_give_up(&self->loops, view, thread);
}

/* A sampler may favour a spinner when the others seem to wait too. Soon its steps would be merged,
 * and each pick would be worth twice as many laps as the last. */
static bool has_spun_enough(const struct thread *thread)
{
    const struct loop *loop = &thread->spin.loop;

    return loop->goes_on && loop->proof != LAP_UNPROVEN &&
           loop->unbroken_steps >= UNMERGED_STEPS / 2;
}

/* Each lap of a back-off takes longer than the last, and shows nothing new. */
static struct thread_set without_spinners(const struct persistent *self, const struct view *view,
                                          const struct thread_set *candidates)
{
    struct thread_set busy = *candidates;

    FOR_EACH_THREAD (id, candidates) {
        const struct thread *thread = view->threads[id];

        if (thread->spin.loop.goes_on && thread_is_spinning(thread, 2) &&
            mt_sched_loop_seems_endless(&self->loops, thread))
            set_remove(&busy, id);
    }
    return set_is_empty(busy) ? *candidates : busy;
}

static unsigned pick_thread(struct strategy *strategy, const struct view *view,
                            const struct thread_set *candidates)
{
    struct persistent *self = (struct persistent *)strategy;
    struct thread_set busy;

    if (has_spun_enough(view->threads[view->last]) && set_count(candidates) > 1) {
        busy = set_minus(*candidates, set_of(view->last));
        candidates = &busy;
    }
    if (self->loops.endless_count) {
        busy = without_spinners(self, view, candidates);
        candidates = &busy;
    }
    if (!self->share)
        return strategy_pass_pick(strategy, strategy->parts[0], view, candidates);

    const struct thread *thread = mt_sched_loop_to_follow(view, candidates);
    uint32_t laps = view->threads[view->last]->spin.loop.laps;
    if (thread && set_count(candidates) > 1 && follows(self, view, thread)) {
        self->followed = laps;
        return thread->id;
    }
    self->laps_left -= self->followed;
    self->followed = 0;
    return strategy->parts[0]->pick_thread(strategy->parts[0], view, candidates);
}

static unsigned answer(struct strategy *strategy, const struct view *view,
                       const struct question *question)
{
    return strategy->parts[0]->answer(strategy->parts[0], view, question);
}

static void end(struct strategy *strategy, const struct view *view)
{
    if (strategy->parts[0]->end)
        strategy->parts[0]->end(strategy->parts[0], view);
}

struct strategy *mt_sched_persistent_strategy(struct strategy *sampler, uint64_t seed)
{
    struct persistent *self =
        strategy_new(sizeof *self, (struct strategy){.parts = {sampler},
                                                     .begin = begin,
                                                     .pick_thread = pick_thread,
                                                     .answer = answer,
                                                     .end = end});

    self->dice.seed = seed;
    self->laps_left = LAPS_TO_START_WITH;
    return &self->base;
}

const struct loops *mt_sched_persistent_loops(const struct strategy *persistent)
{
    return &((const struct persistent *)persistent)->loops;
}
