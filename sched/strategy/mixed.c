#include "sched/core/hash.h"
#include "sched/strategy/strategies.h"

struct mixed {
    struct strategy base;
    struct strategy *active;
    unsigned next;
};

static bool begin(struct strategy *strategy)
{
    struct mixed *self = (struct mixed *)strategy;

    if (self->next == MAX_PARTS || !strategy->parts[self->next])
        self->next = 0;
    self->active = strategy->parts[self->next++];
    return self->active->begin(self->active);
}

static unsigned pick_thread(struct strategy *strategy, const struct thread_set *candidates)
{
    struct strategy *active = ((struct mixed *)strategy)->active;

    return active->pick_thread(active, candidates);
}

static unsigned answer(struct strategy *strategy, const struct question *question)
{
    struct strategy *active = ((struct mixed *)strategy)->active;

    return active->answer(active, question);
}

static void end(struct strategy *strategy)
{
    struct strategy *active = ((struct mixed *)strategy)->active;

    if (active->end)
        active->end(active);
}

struct strategy *mt_sched_mixed_strategy(uint64_t seed)
{
    return strategy_new(sizeof(struct mixed),
                        (struct strategy){.parts = {mt_sched_sites_strategy(hash_mix(seed, 3)),
                                                    mt_sched_random_strategy(hash_mix(seed, 1)),
                                                    mt_sched_sites_strategy(hash_mix(seed, 4)),
                                                    mt_sched_pct_strategy(hash_mix(seed, 2))},
                                          .begin = begin,
                                          .pick_thread = pick_thread,
                                          .answer = answer,
                                          .end = end});
}
