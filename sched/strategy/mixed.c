/* The default search. It studies some executions, gives each to one of its parts in turn, and keeps
 * a program from exiting while its other threads still have work to do. */
#include "sched/core/execution.h"
#include "sched/strategy/delays.h"
#include "sched/strategy/guided.h"
#include "sched/strategy/strategies.h"

enum part {
    PACES,
    HOLDS,
    REVISITS,
    RANDOM
};

enum {
    OPENING = 64,      /* executions, all of which are studied */
    STUDY_PERIOD = 17, /* after those; prime, so that every part has its share */
    MOST_EXIT_STEPS = 1 << 14,
    LEAST_EXIT_STEPS = 1 << 6,
    PATIENT_EXIT_PERIOD = 61 /* one execution in so many waits the most, whatever came before */
};

struct mixed {
    struct strategy base;
    struct count count;
    struct strategy *active;
    struct thread_set exiting;
    uint32_t exit_steps, exit_steps_left; /* for which others may run while an exit waits */
    struct sites sites;
};

/* The opening is for bugs that need one or two switches, and has nothing to revisit yet. */
static enum part part_for(uint64_t execution)
{
    static const enum part opening[] = {PACES, HOLDS, HOLDS, HOLDS, PACES, HOLDS, PACES, RANDOM};
    static const enum part later[] = {REVISITS, HOLDS, REVISITS, PACES,
                                      REVISITS, HOLDS, PACES,    RANDOM};

    return (execution < OPENING ? opening : later)[execution % 8];
}

static bool begin(struct strategy *strategy, const struct view *view, uint64_t number)
{
    struct mixed *self = (struct mixed *)strategy;

    count_execution(&self->count, number);

    uint64_t execution = self->count.executions - 1;
    mt_sched_sites_begin(&self->sites, view, execution < OPENING || execution % STUDY_PERIOD == 0);
    self->exiting = (struct thread_set){{0}};
    self->exit_steps_left = execution % PATIENT_EXIT_PERIOD ? self->exit_steps : MOST_EXIT_STEPS;
    self->active = strategy->parts[part_for(execution)];
    strategy->steps_granted = 0;
    return self->active->begin(self->active, view, number);
}

/* An exit only cuts short what others do, so no failure needs it to go before them. But some
 * threads never end, and waiting for those must not take the execution to its limit. */
static struct thread_set put_off_exits(struct mixed *self, const struct view *view,
                                       const struct thread_set *candidates)
{
    struct thread_set exits = set_and(*candidates, self->exiting);
    struct thread_set others = set_minus(*candidates, self->exiting);

    if (view->result->steps >= settings_of(view->threads[view->last])->max_steps / 2)
        self->exit_steps_left = 0;
    if (set_is_empty(exits) || all_only_wait(view, &others))
        return *candidates;
    if (!self->exit_steps_left)
        return exits;
    self->exit_steps_left--;
    return others;
}

static unsigned pick_thread(struct strategy *strategy, const struct view *view,
                            const struct thread_set *candidates)
{
    struct mixed *self = (struct mixed *)strategy;
    struct thread_set others;

    if (view->threads[view->last]->pending.ends_execution)
        set_add(&self->exiting, view->last);
    if (!set_is_empty(self->exiting)) {
        others = put_off_exits(self, view, candidates);
        candidates = &others;
    }

    unsigned id = self->active->pick_thread(self->active, view, candidates);
    if (self->sites.study)
        mt_sched_sites_study_step(&self->sites, view, view->threads[id]);
    return id;
}

static unsigned answer(struct strategy *strategy, const struct view *view,
                       const struct question *question)
{
    struct strategy *active = ((struct mixed *)strategy)->active;

    return active->answer(active, view, question);
}

static void end(struct strategy *strategy, const struct view *view)
{
    struct mixed *self = (struct mixed *)strategy;

    /* A thread that never ends is not worth waiting for as long again. */
    if (!self->exit_steps_left && self->exit_steps > LEAST_EXIT_STEPS)
        self->exit_steps /= 2;
    mt_sched_sites_learn(&self->sites);
    if (self->active->end)
        self->active->end(self->active, view);
}

/* The parts can share the seed, as no two get the same number. */
struct strategy *mt_sched_mixed_strategy(uint64_t seed)
{
    struct mixed *self =
        strategy_new(sizeof *self,
                     (struct strategy){
                         .begin = begin, .pick_thread = pick_thread, .answer = answer, .end = end});

    self->base.parts[PACES] = mt_sched_paces_strategy(&self->sites, seed);
    self->base.parts[HOLDS] = mt_sched_holds_strategy(&self->sites, seed);
    self->base.parts[REVISITS] = mt_sched_revisits_strategy(&self->sites, seed);
    self->base.parts[RANDOM] = mt_sched_random_strategy(seed);
    self->exit_steps = MOST_EXIT_STEPS;
    return &self->base;
}
