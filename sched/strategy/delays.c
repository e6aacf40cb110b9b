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
    self->timed = (struct thread_set){{0}};
    self->next_shuffle = 2 * self->picks + FIRST_SHUFFLE;
}

void mt_sched_delays_begin(struct delays *self, struct pace pace)
{
    self->pace = pace;
    self->now = self->picks = 0;
    memset(self->steps_taken, 0, sizeof self->steps_taken);
    shuffle(self);
}

/* Roughly -log2 of a uniform number, in units. Such a delay has no memory: however long a thread
 * has waited, it is as likely to go next as any other. */
static uint64_t exponential(uint64_t bits)
{
    unsigned whole = (unsigned)__builtin_clzll(bits | 1);

    return ((uint64_t)whole << UNIT_BITS) + (~(bits << whole << 1) >> (64 - UNIT_BITS));
}

static unsigned slowness(const struct delays *self, uint64_t whose, unsigned spread)
{
    return spread ? (uint32_t)hash_mix(hash_mix(self->salt, whose), 0) % (spread + 1) : 0;
}

static uint64_t draw_delay(struct delays *self, const struct view *view, unsigned id)
{
    const struct pace *pace = &self->pace;
    const struct thread *thread = view->threads[id];
    enum relevance relevance = pace->is_blind ? CONTESTED : relevance_of(self->sites, thread);
    uint64_t bits = dice_bits(self->dice), delay = exponential(bits);

    if (id == view->last && view->continuing == NO_THREAD)
        relevance = CONTESTED; /* it gives way */
    if (relevance == IRRELEVANT)
        return 0;
    if (pace->is_lockstep)
        delay = (1U << UNIT_BITS) + delay / 8;
    if (pace->is_by_work_left)
        delay /= work_left(self, id) ?: 1;
    if (relevance == POSSIBLE)
        delay /= pace->is_lockstep ? 64 : 4;
    return delay << (slowness(self, MAX_THREADS + site_number(self->sites, thread),
                              pace->site_spread) +
                     slowness(self, id, pace->thread_spread) +
                     slowness(self, bits, pace->step_spread));
}

unsigned mt_sched_delays_pick(struct delays *self, const struct view *view,
                              const struct thread_set *candidates)
{
    unsigned best = view->continuing;
    uint64_t best_rank = UINT64_MAX;

    if (best != NO_THREAD && set_has(candidates, best) && !self->pace.is_blind &&
        relevance_of(self->sites, view->threads[best]) == IRRELEVANT)
        return best;
    if (++self->picks == self->next_shuffle)
        shuffle(self);
    FOR_EACH_THREAD (id, candidates) {
        if (!set_has(&self->timed, id)) {
            set_add(&self->timed, id);
            self->due[id] = self->now + draw_delay(self, view, id);
        }

        uint64_t rank = self->due[id];
        if (rank < best_rank && only_spins(view->threads[id]))
            rank |= (uint64_t)1 << 63;
        if (rank < best_rank) {
            best = id;
            best_rank = rank;
        }
    }
    set_remove(&self->timed, best);
    self->now = self->due[best] > self->now ? self->due[best] : self->now;
    self->steps_taken[best] += relevance_of(self->sites, view->threads[best]) == CONTESTED;
    return best;
}
