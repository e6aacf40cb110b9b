/* PCT (Burckhardt, Kothari, Musuvathi and Nagarakatte, 2010). The thread of highest priority runs.
 * At a few random points, and whenever it gives way, its priority drops below all others. */
#include "sched/strategy/dice.h"
#include "sched/strategy/strategies.h"

enum {
    MAX_CHANGES = 3
};

struct pct {
    struct strategy base;
    struct dice dice;
    uint32_t length; /* an estimate of how many choices an execution has */
    uint32_t choices;
    uint32_t change_at[MAX_CHANGES];
    unsigned ranked, last;
    int64_t lowest;
    int64_t priority[MAX_THREADS];
};

static bool begin(struct strategy *strategy, const struct view *view, uint64_t number)
{
    struct pct *self = (struct pct *)strategy;

    dice_begin(&self->dice, number);

    unsigned changes = dice_below(&self->dice, MAX_CHANGES + 1);
    for (unsigned i = 0; i < MAX_CHANGES; i++)
        self->change_at[i] = i < changes ? 1 + dice_below(&self->dice, self->length) : 0;
    self->choices = self->ranked = self->last = 0;
    self->lowest = 0;
    return true;
}

static unsigned pick_thread(struct strategy *strategy, const struct view *view,
                            const struct thread_set *candidates)
{
    struct pct *self = (struct pct *)strategy;
    unsigned best = set_next(candidates, 0);

    while (self->ranked < view->thread_count)
        self->priority[self->ranked++] = (int64_t)(dice_bits(&self->dice) >> 1);

    /* One line can read a variable twice without being a spin. */
    unsigned repeats = view->threads[self->last]->spin.repeats;
    bool drops = view->continuing == NO_THREAD && set_has(candidates, self->last) && repeats != 1;
    if (set_next(candidates, best + 1) != NO_THREAD) {
        self->choices++;
        for (unsigned i = 0; i < MAX_CHANGES; i++)
            drops |= self->change_at[i] == self->choices;
    }
    if (drops && view->result->steps)
        self->priority[self->last] = --self->lowest;
    FOR_EACH_THREAD (id, candidates)
        if (self->priority[id] > self->priority[best])
            best = id;
    self->last = best;
    return best;
}

static unsigned answer(struct strategy *strategy, const struct view *view,
                       const struct question *question)
{
    return dice_answer(&((struct pct *)strategy)->dice, question);
}

static void end(struct strategy *strategy, const struct view *view)
{
    struct pct *self = (struct pct *)strategy;
    uint32_t decayed = self->length - (self->length + 15) / 16;

    self->length = self->choices > decayed ? self->choices : decayed;
}

struct strategy *mt_sched_pct_strategy(uint64_t seed)
{
    struct pct *self =
        strategy_new(sizeof *self,
                     (struct strategy){
                         .begin = begin, .pick_thread = pick_thread, .answer = answer, .end = end});

    self->dice.seed = seed;
    self->length = 16;
    return &self->base;
}
