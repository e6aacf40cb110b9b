/* Picks threads by a clock of its own. Each step that can matter is put off by a random delay, and
 * the one that is due first goes next. The pace says how delays are drawn, and so covers a range of
 * samplers: from lockstep, by way of a uniform walk, to priorities for threads or for sites. */
#ifndef SCHED_STRATEGY_DELAYS_H
#define SCHED_STRATEGY_DELAYS_H

#include "sched/strategy/dice.h"
#include "sched/strategy/sites.h"

struct pace {
    bool is_lockstep; /* all delays are nearly equal */

    /* A thread with more steps left takes them faster, which makes all orders equally likely. */
    bool is_by_work_left;

    /* Each site, thread and step multiplies its delays by a random power of 2, up to 2^spread. */
    uint8_t site_spread, thread_spread, step_spread;

    bool is_blind; /* every step is taken to matter, in case what was learnt is wrong */
};

struct delays {
    struct sites *sites;
    struct dice *dice;
    struct pace pace;
    uint64_t salt, now;
    uint32_t picks, next_shuffle;
    struct thread_set timed; /* whose pending step has a time */
    uint64_t due[MAX_THREADS];
    uint32_t steps_taken[MAX_THREADS]; /* contested ones */
};

void mt_sched_delays_begin(struct delays *self, struct pace pace);

/* How many more contested steps the thread is likely to take. */
static inline uint32_t work_left(const struct delays *self, unsigned id)
{
    uint32_t all = self->sites->contested_steps[id];

    return all > self->steps_taken[id] ? all - self->steps_taken[id] : 0;
}

unsigned mt_sched_delays_pick(struct delays *self, const struct view *view,
                              const struct thread_set *candidates);

/* Such a thread goes last, or a watchdog would time out while others are at work. One line can read
 * a variable twice, or back off twice, without being that. */
static inline bool only_waits(const struct thread *thread)
{
    return thread_is_spinning(thread, 2) ||
           (thread->pending.kind == STEP_RETRY && __builtin_popcount(thread->back_offs) > 2);
}

static inline bool all_only_wait(const struct view *view, const struct thread_set *threads)
{
    FOR_EACH_THREAD (id, threads)
        if (!only_waits(view->threads[id]))
            return false;
    return true;
}

#endif
