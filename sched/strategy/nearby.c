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
    bool followed_whole;
};

static struct strategy *in_charge(struct strategy *strategy)
{
    const struct nearby *self = (struct nearby *)strategy;

    return strategy->parts[now.result->steps < self->part_after ? FOLLOWER : WANDERER];
}

static bool begin(struct strategy *strategy)
{
    struct nearby *self = (struct nearby *)strategy;

    /* Every other execution parts at once: the change may lie before the first turn ends. */
    self->part_after = dice_below(&self->dice, 2) * dice_below(&self->dice, self->length + 1);
    if (!self->followed_whole)
        self->part_after = UINT32_MAX;
    self->followed_whole = true;
    return strategy->parts[FOLLOWER]->begin(strategy->parts[FOLLOWER]) &&
           strategy->parts[WANDERER]->begin(strategy->parts[WANDERER]);
}

static unsigned pick_thread(struct strategy *strategy, const struct thread_set *candidates)
{
    return in_charge(strategy)->pick_thread(in_charge(strategy), candidates);
}

static unsigned answer(struct strategy *strategy, const struct question *question)
{
    return in_charge(strategy)->answer(in_charge(strategy), question);
}

static void end(struct strategy *strategy)
{
    strategy->parts[WANDERER]->end(strategy->parts[WANDERER]);
}

struct strategy *mt_sched_nearby_strategy(const struct schedule *schedule, uint64_t seed)
{
    struct nearby *self = strategy_new(
        sizeof *self,
        (struct strategy){.parts = {[FOLLOWER] = mt_sched_replay_strategy(schedule, NULL),
                                    [WANDERER] = mt_sched_mixed_strategy(seed)},
                          .begin = begin,
                          .pick_thread = pick_thread,
                          .answer = answer,
                          .end = end});

    self->dice.state = seed;
    for (uint32_t i = 0; i < schedule->turn_count; i++)
        self->length += schedule->turns[i].steps;
    return &self->base;
}
