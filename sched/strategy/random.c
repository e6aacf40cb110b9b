#include "sched/strategy/dice.h"
#include "sched/strategy/strategies.h"

enum {
    LONGEST_IGNORED_SPIN = 128
};

struct random {
    struct strategy base;
    struct dice dice;
    uint32_t longest;  /* execution so far */
    uint32_t mean_run; /* of steps between two draws of a thread */
    unsigned last;
    unsigned yields_to_ignore; /* so that a timed wait is sometimes seen to give up */
};

static bool begin(struct strategy *strategy, const struct view *view, uint64_t number)
{
    struct random *self = (struct random *)strategy;
    unsigned scales = 32 - (unsigned)__builtin_clz(self->longest | 8);

    dice_begin(&self->dice, number);
    self->mean_run = 1U << dice_below(&self->dice, scales);
    self->yields_to_ignore = dice_below(&self->dice, 8) ? 0 : LONGEST_IGNORED_SPIN;
    strategy->steps_granted = 0;
    return true;
}

static unsigned pick_thread(struct strategy *strategy, const struct view *view,
                            const struct thread_set *candidates)
{
    struct random *self = (struct random *)strategy;

    if (strategy->steps_granted && set_has(candidates, self->last) &&
        (view->continuing != NO_THREAD ||
         (self->yields_to_ignore && !view->threads[self->last]->spin.loop.laps))) {
        self->yields_to_ignore -= view->continuing == NO_THREAD;
        strategy->steps_granted--;
        return self->last;
    }
    strategy->steps_granted = dice_below(&self->dice, 2 * self->mean_run - 1);
    self->last = dice_thread(&self->dice, candidates);
    return self->last;
}

static unsigned answer(struct strategy *strategy, const struct view *view,
                       const struct question *question)
{
    return dice_answer(&((struct random *)strategy)->dice, question);
}

static void end(struct strategy *strategy, const struct view *view)
{
    struct random *self = (struct random *)strategy;

    if (self->longest < view->result->steps)
        self->longest = view->result->steps;
}

struct strategy *mt_sched_random_strategy(uint64_t seed)
{
    struct random *self =
        strategy_new(sizeof *self,
                     (struct strategy){
                         .begin = begin, .pick_thread = pick_thread, .answer = answer, .end = end});

    self->dice.seed = seed;
    return &self->base;
}
