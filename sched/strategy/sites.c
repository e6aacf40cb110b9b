/* Random priorities for places in the code, where PCT gives them to threads. The step at the
 * highest place goes next. So a hundred threads that run one function are held back together, and
 * a bug that needs all of them to pause at one line is as likely as if there were one. */
#include "sched/base/hash.h"
#include "sched/strategy/dice.h"
#include "sched/strategy/strategies.h"

enum {
    SITE_SLOTS = 256,
    LONGEST_SPIN = 3
};

struct site {
    struct site *next;
    struct position at;
    uint64_t context;
    int64_t priority;
};

struct sites {
    struct strategy base;
    struct dice dice;
    unsigned last;
    unsigned restlessness; /* how many times in 16 a step gives its place a new priority */
    int64_t lowest;
    struct table {
        struct site *slots[SITE_SLOTS];
        struct site *pending[MAX_THREADS]; /* NULL until it is looked up */
    } *table;
};

static bool begin(struct strategy *strategy, const struct view *view, uint64_t number)
{
    static const unsigned restlessness[] = {0, 0, 1, 8};
    struct sites *self = (struct sites *)strategy;

    dice_begin(&self->dice, number);
    self->restlessness = restlessness[dice_below(&self->dice, 4)];
    self->last = 0;
    self->lowest = 0;
    self->table = NULL;
    return true;
}

/* Priorities are drawn in the order that places are met, so they do not depend on addresses. */
static struct site *site_of(struct sites *self, const struct thread *thread)
{
    struct position at = thread->pending.at;
    uint64_t context = thread->context + thread->pending.kind;
    struct site **link = &self->table->slots[hash_mix(context, at.line) % SITE_SLOTS];

    while (*link && ((*link)->at.line != at.line || (*link)->context != context))
        link = &(*link)->next;
    if (!*link) {
        *link = arena_allocate(sizeof **link);
        **link = (struct site){NULL, at, context, (int64_t)(dice_bits(&self->dice) >> 1)};
    }
    return *link;
}

static unsigned pick_thread(struct strategy *strategy, const struct view *view,
                            const struct thread_set *candidates)
{
    struct sites *self = (struct sites *)strategy;
    const struct thread *last = view->threads[self->last];
    unsigned best = NO_THREAD, ties = 0;

    self->table = self->table ?: arena_zeroed(sizeof *self->table);

    struct site **pending = self->table->pending;
    if (pending[last->id] && dice_below(&self->dice, 16) < self->restlessness)
        pending[last->id]->priority = (int64_t)(dice_bits(&self->dice) >> 1);
    pending[last->id] = site_of(self, last);
    if (view->continuing == NO_THREAD && set_has(candidates, last->id) && view->result->steps &&
        (!last->spin.repeats || last->spin.repeats >= LONGEST_SPIN))
        pending[last->id]->priority = --self->lowest;

    FOR_EACH_THREAD (id, candidates) {
        pending[id] = pending[id] ?: site_of(self, view->threads[id]);
        if (best == NO_THREAD || pending[id]->priority > pending[best]->priority)
            ties = 0;
        else if (pending[id] != pending[best])
            continue;
        ties++;
        if (ties == 1 || dice_below(&self->dice, ties) == 0)
            best = id;
    }
    self->last = best;
    return best;
}

static unsigned answer(struct strategy *strategy, const struct view *view,
                       const struct question *question)
{
    return dice_answer(&((struct sites *)strategy)->dice, question);
}

struct strategy *mt_sched_sites_strategy(uint64_t seed)
{
    struct sites *self = strategy_new(
        sizeof *self,
        (struct strategy){.begin = begin, .pick_thread = pick_thread, .answer = answer});

    self->dice.seed = seed;
    return &self->base;
}
