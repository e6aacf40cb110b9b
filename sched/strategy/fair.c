#include "sched/strategy/strategies.h"

static bool begin(struct strategy *self, const struct view *view, uint64_t number)
{
    return true;
}

static unsigned pick_thread(struct strategy *self, const struct view *view,
                            const struct thread_set *candidates)
{
    return fair_choice(view);
}

static unsigned answer(struct strategy *self, const struct view *view,
                       const struct question *question)
{
    return 0;
}

struct strategy *mt_sched_fair_strategy(void)
{
    return strategy_new(
        sizeof(struct strategy),
        (struct strategy){.begin = begin, .pick_thread = pick_thread, .answer = answer});
}
