#include "sched/strategy/dice.h"
#include "sched/strategy/strategies.h"

enum {
    FOLLOWER,
    WANDERER
};

struct nearby {
    struct strategy base;
    struct dice dice;
    uint32_t length;     /* of the schedule, in steps */
    uint32_t part_after; /* the step */
};

static struct strategy *in_charge(struct strategy *strategy, const struct view *view)
{
    const struct nearby *self = (struct nearby *)strategy;

    return strategy->parts[view->result->steps < self->part_after ? FOLLOWER : WANDERER];
}

static bool begin(struct strategy *strategy, const struct view *view, uint64_t number)
{
    struct nearby *self = (struct nearby *)strategy;

    dice_begin(&self->dice, ~number); /* not the wanderer's stream */

    /* Every other execution parts at once: the change may lie before the first turn ends. */
    self->part_after = dice_below(&self->dice, 2) * dice_below(&self->dice, self->length + 1);
    if (!number)
        self->part_after = UINT32_MAX;
    return strategy->parts[FOLLOWER]->begin(strategy->parts[FOLLOWER], view, number) &&
           strategy->parts[WANDERER]->begin(strategy->parts[WANDERER], view, number);
}

static unsigned pick_thread(struct strategy *strategy, const struct view *view,
                            const struct thread_set *candidates)
{
    struct strategy *part = in_charge(strategy, view);

    return part->pick_thread(part, view, candidates);
}

static unsigned answer(struct strategy *strategy, const struct view *view,
                       const struct question *question)
{
    struct strategy *part = in_charge(strategy, view);

    return part->answer(part, view, question);
}

static void end(struct strategy *strategy, const struct view *view)
{
    strategy->parts[WANDERER]->end(strategy->parts[WANDERER], view);
}

struct strategy *mt_sched_nearby_strategy(const struct schedule *schedule, uint64_t seed)
{
    struct nearby *self = strategy_new(
        sizeof *self,
        (struct strategy){.parts = {[FOLLOWER] = mt_sched_replay_strategy(schedule, NULL),
                                    [WANDERER] = mt_sched_persistent_strategy(
                                        mt_sched_mixed_strategy(seed), seed)},
                          .begin = begin,
                          .pick_thread = pick_thread,
                          .answer = answer,
                          .end = end});

    self->dice.seed = seed;
    for (uint32_t i = 0; i < schedule->turn_count; i++)
        self->length += schedule->turns[i].steps;
    return &self->base;
}
