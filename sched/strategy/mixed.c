#include "sched/strategy/strategies.h"

struct mixed {
    struct strategy base;
    struct strategy *active;
};

static bool begin(struct strategy *strategy, const struct view *view, uint64_t number)
{
    struct mixed *self = (struct mixed *)strategy;

    self->active = strategy->parts[number % MAX_PARTS];
    strategy->steps_granted = 0;
    return self->active->begin(self->active, view, number);
}

static unsigned pick_thread(struct strategy *strategy, const struct view *view,
                            const struct thread_set *candidates)
{
    return strategy_pass_pick(strategy, ((struct mixed *)strategy)->active, view, candidates);
}

static unsigned answer(struct strategy *strategy, const struct view *view,
                       const struct question *question)
{
    struct strategy *active = ((struct mixed *)strategy)->active;

    return active->answer(active, view, question);
}

static void end(struct strategy *strategy, const struct view *view)
{
    struct strategy *active = ((struct mixed *)strategy)->active;

    if (active->end)
        active->end(active, view);
}

/* The parts can share the seed, as no two get the same number. */
struct strategy *mt_sched_mixed_strategy(uint64_t seed)
{
    return strategy_new(
        sizeof(struct mixed),
        (struct strategy){.parts = {mt_sched_sites_strategy(seed), mt_sched_random_strategy(seed),
                                    mt_sched_sites_strategy(seed), mt_sched_pct_strategy(seed)},
                          .begin = begin,
                          .pick_thread = pick_thread,
                          .answer = answer,
                          .end = end});
}
