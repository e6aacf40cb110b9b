#include "sched/strategy/delays.h"

enum {
    UNIT_BITS = 16, /* of an ordinary delay */
    FIRST_SHUFFLE = 1024
};

/* A thread may poll for a slow one in a way that is not seen as a spin. So now and then, ever more
 * rarely, all delays are drawn anew. */
static void shuffle(struct delays *self)
{
    self->salt = dice_bits(self->dice);
    self->now = 0;
    self->timed = (struct thread_set){{0}};
    self->next_shuffle = 2 * self->picks + FIRST_SHUFFLE;
}

void mt_sched_delays_begin(struct delays *self, struct pace pace)
{
    self->pace = pace;
    self->picks = 0;
    memset(self->steps_taken, 0, sizeof self->steps_taken);
    shuffle(self);
}

/* Roughly -log2 of a uniform number, in units. Such a delay has no memory: however long a thread
 * has waited, it is as likely to go next as any other. */
static uint32_t exponential(uint64_t bits)
{
    unsigned whole = (unsigned)__builtin_clzll(bits | 1);

    return (whole << UNIT_BITS) + (uint32_t)(~(bits << whole << 1) >> (64 - UNIT_BITS));
}

static unsigned slowness(const struct delays *self, uint64_t whose, unsigned spread)
{
    return spread ? (uint32_t)hash_mix(hash_mix(self->salt, whose), 0) % (spread + 1) : 0;
}

static uint64_t draw_delay(struct delays *self, const struct view *view, unsigned id)
{
    const struct pace *pace = &self->pace;
    uint32_t site = site_number(self->sites, view->threads[id]);
    bool gives_way = id == view->last && view->continuing == NO_THREAD;
    enum relevance relevance =
        pace->is_blind || gives_way ? CONTESTED : self->sites->each[site].relevance;

    if (relevance == IRRELEVANT)
        return 0;

    uint64_t bits = dice_bits(self->dice);
    uint32_t delay = exponential(bits);
    if (pace->is_lockstep)
        delay = (1U << UNIT_BITS) + delay / 8;
    if (pace->is_by_work_left)
        delay /= work_left(self, id) ?: 1;
    if (relevance == POSSIBLE) /* so as not to put its thread out of step */
        delay >>= pace->is_lockstep ? 6 : 2;
    return (uint64_t)delay << (slowness(self, MAX_THREADS + site, pace->site_spread) +
                               slowness(self, id, pace->thread_spread) +
                               slowness(self, bits, pace->step_spread));
}

static unsigned first_due(struct delays *self, const struct view *view,
                          const struct thread_set *candidates)
{
    const uint64_t after_all_others = (uint64_t)1 << 63;
    unsigned best = NO_THREAD;
    uint64_t best_rank = UINT64_MAX;

    FOR_EACH_THREAD (id, candidates) {
        if (!set_has(&self->timed, id)) {
            set_add(&self->timed, id);
            self->due[id] = self->now + draw_delay(self, view, id);
        }
        if (self->due[id] >= best_rank)
            continue;

        uint64_t rank = self->due[id] | (only_waits(view->threads[id]) ? after_all_others : 0);
        if (rank < best_rank) {
            best = id;
            best_rank = rank;
        }
    }
    if (self->due[best] > self->now)
        self->now = self->due[best];
    return best;
}

unsigned mt_sched_delays_pick(struct delays *self, const struct view *view,
                              const struct thread_set *candidates)
{
    unsigned id = view->continuing;

    if (id != NO_THREAD && set_has(candidates, id) && !self->pace.is_blind &&
        relevance_of(self->sites, view->threads[id]) == IRRELEVANT)
        return id;
    if (++self->picks == self->next_shuffle)
        shuffle(self);
    id = set_next(candidates, 0);
    if (set_next(candidates, id + 1) != NO_THREAD)
        id = first_due(self, view, candidates);
    set_remove(&self->timed, id);
    self->steps_taken[id] += relevance_of(self->sites, view->threads[id]) == CONTESTED;
    return id;
}
