#include "sched/strategy/delays.h"
#include "sched/strategy/guided.h"
#include "sched/strategy/strategies.h"

struct paces {
    struct strategy base;
    struct dice dice;
    struct count count;
    struct delays delays;
};

static const struct pace paces[] = {
    {.is_lockstep = true},
    {.is_by_work_left = true},
    {.site_spread = 16},
    {.step_spread = 8},
    {.is_by_work_left = true},
    {.thread_spread = 8, .step_spread = 4},
    {.site_spread = 16, .is_blind = true},
    {.site_spread = 8, .step_spread = 4},
};

static bool begin(struct strategy *strategy, const struct view *view, uint64_t number)
{
    struct paces *self = (struct paces *)strategy;

    count_execution(&self->count, number);
    dice_begin(&self->dice, number);

    /* Lockstep comes twice, as at first it is not known which steps to count. */
    uint64_t turn = self->count.executions > 1 ? self->count.executions - 2 : 0;
    mt_sched_delays_begin(&self->delays, paces[turn % (sizeof paces / sizeof *paces)]);
    return true;
}

static unsigned pick_thread(struct strategy *strategy, const struct view *view,
                            const struct thread_set *candidates)
{
    return mt_sched_delays_pick(&((struct paces *)strategy)->delays, view, candidates);
}

static unsigned answer(struct strategy *strategy, const struct view *view,
                       const struct question *question)
{
    return dice_answer(&((struct paces *)strategy)->dice, question);
}

struct strategy *mt_sched_paces_strategy(struct sites *sites, uint64_t seed)
{
    struct paces *self = strategy_new(
        sizeof *self,
        (struct strategy){.begin = begin, .pick_thread = pick_thread, .answer = answer});

    self->dice.seed = seed;
    self->delays.sites = sites;
    self->delays.dice = &self->dice;
    return &self->base;
}
