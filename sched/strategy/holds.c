/* Most bugs need one thread to stop at one place while others go by. Each execution here picks a
 * contested site that has had few turns, and holds the threads that come to it. They are held
 * together, so a bug that needs a hundred threads to pause at one line is as likely as with one. */
#include "sched/strategy/delays.h"
#include "sched/strategy/guided.h"
#include "sched/strategy/strategies.h"

enum {
    WEIGHED_VISITS = 4,
    USUAL_RESERVE = 3,
    LEAST_PATIENCE = 1000 /* steps */
};

struct hold {
    uint32_t site;
    uint32_t visit; /* each thread is held when it comes there for this time */
    struct pace pace;

    /* While a thread may still come there, the others save so many steps for when it has. */
    uint32_t reserve;

    bool takes_one;        /* only the first thread to come is held */
    unsigned restlessness; /* how many times in 4 a step that conflicts with a held one frees it */
};

struct holds {
    struct strategy base;
    struct dice dice;
    struct count count;
    struct sites *sites;
    struct delays delays;

    /* The execution under way. */
    struct hold hold;
    struct thread_set awaited, held, saving;
    bool is_over;        /* no more threads are to be held */
    uint32_t give_up_at; /* the step, as others may be polling unseen for one that is held */
    uint32_t visits[MAX_THREADS];

    uint32_t turns[CATALOGUE_SIZE]; /* that each site has had */
};

/* ---- Choosing ---- */

/* A site in a loop, or in a helper that is called from many places, stands for several. */
static uint32_t weighed_visits(const struct site *site)
{
    return site->most_visits < WEIGHED_VISITS ? site->most_visits : WEIGHED_VISITS;
}

/* A hold in a window breaks up what a thread does, where one before it only reorders threads. */
static uint32_t weight_of(const struct site *site)
{
    if (site->relevance == IRRELEVANT)
        return 0;
    return weighed_visits(site) * (site->is_in_window ? 3 : 1) *
           (site->relevance == CONTESTED ? 4 : 1);
}

/* A site's turns fall due at even intervals, each at a random point of its own. */
static uint32_t choose_site(struct holds *self)
{
    uint64_t earliest = UINT64_MAX;
    uint32_t choice = 0;

    for (uint32_t number = 1; number <= self->sites->studied_count; number++) {
        uint32_t weight = weight_of(&self->sites->each[number]);

        if (!weight)
            continue;

        uint64_t due =
            (((uint64_t)self->turns[number] << 16) + dice_below(&self->dice, 1 << 16)) / weight;
        if (due < earliest) {
            earliest = due;
            choice = number;
        }
    }
    return choice;
}

static struct hold choose_hold(struct holds *self)
{
    static const struct pace paces[] = {
        {.is_by_work_left = true}, {.thread_spread = 12}, {.site_spread = 12}, {.step_spread = 6}};
    static const uint32_t reserves[] = {0, 0, USUAL_RESERVE, UINT32_MAX};
    static const unsigned restlessness[] = {0, 0, 2, 4};
    struct dice *dice = &self->dice;
    uint32_t number = choose_site(self), turn = self->turns[number];
    const struct site *site = &self->sites->each[number];
    uint64_t first_visit = hash_mix(hash_mix(dice->seed, 0), number) >> 32;
    struct hold hold = {number, 1 + (first_visit + turn) % (site->most_visits ?: 1), paces[0],
                        USUAL_RESERVE};

    if (turn >= weighed_visits(site)) { /* its first turns are the plainest */
        hold.pace = paces[dice_below(dice, 4)];
        hold.reserve = reserves[dice_below(dice, 4)];
        hold.takes_one = dice_below(dice, 2);
        hold.restlessness = restlessness[dice_below(dice, 4)];
    }
    return hold;
}

static bool begin(struct strategy *strategy, const struct view *view, uint64_t number)
{
    struct holds *self = (struct holds *)strategy;

    if (count_execution(&self->count, number))
        self->turns[self->hold.site]++;
    dice_begin(&self->dice, number);
    self->hold = choose_hold(self);
    self->awaited = self->sites->each[self->hold.site].visitors;
    self->held = self->saving = (struct thread_set){{0}};
    self->is_over = !self->hold.site;
    self->give_up_at = view->result->steps + LEAST_PATIENCE + 4 * self->sites->first_length;
    memset(self->visits, 0, sizeof self->visits);
    mt_sched_delays_begin(&self->delays, self->hold.pace);
    return true;
}

/* ---- Holding ---- */

/* The thread has just taken a step, and stands at its next. */
static void stop_if_due(struct holds *self, const struct thread *thread)
{
    const struct hold *hold = &self->hold;

    if (site_number(self->sites, thread) == hold->site &&
        ++self->visits[thread->id] == hold->visit) {
        set_add(&self->held, thread->id);
        set_remove(&self->awaited, thread->id);
        self->is_over = hold->takes_one;
    } else if (hold->reserve && work_left(&self->delays, thread->id) <= hold->reserve &&
               relevance_of(self->sites, thread) == CONTESTED &&
               !set_has(&self->awaited, thread->id)) {
        set_add(&self->saving, thread->id);
    }
}

/* Those that may run. If that is nobody, one that is held is set free. */
static struct thread_set narrow(struct holds *self, const struct view *view,
                                const struct thread_set *candidates)
{
    struct thread_set awaited = set_and(*candidates, self->awaited);
    struct thread_set unheld = set_minus(*candidates, self->held);
    struct thread_set held = set_and(*candidates, self->held);

    if (!self->is_over && !all_only_wait(view, &awaited))
        return set_minus(unheld, self->saving);
    if (set_is_empty(held) || !all_only_wait(view, &unheld))
        return unheld;

    unsigned freed = dice_thread(&self->dice, &held);
    set_remove(&self->held, freed);
    return set_of(freed);
}

static void free_rivals(struct holds *self, const struct view *view, const struct event *event)
{
    FOR_EACH_THREAD (id, &self->held)
        if (events_conflict(event, &view->threads[id]->pending) &&
            dice_below(&self->dice, 4) < self->hold.restlessness)
            set_remove(&self->held, id);
}

static unsigned pick_thread(struct strategy *strategy, const struct view *view,
                            const struct thread_set *candidates)
{
    struct holds *self = (struct holds *)strategy;
    const struct thread *last = view->threads[view->last];

    if (view->result->steps > self->give_up_at)
        return mt_sched_delays_pick(&self->delays, view, candidates);
    if (!self->is_over && !last->finished)
        stop_if_due(self, last);

    struct thread_set allowed = narrow(self, view, candidates);
    unsigned id = mt_sched_delays_pick(&self->delays, view, &allowed);
    if (self->hold.restlessness && relevance_of(self->sites, view->threads[id]) == CONTESTED)
        free_rivals(self, view, &view->threads[id]->pending);
    return id;
}

static unsigned answer(struct strategy *strategy, const struct view *view,
                       const struct question *question)
{
    return dice_answer(&((struct holds *)strategy)->dice, question);
}

struct strategy *mt_sched_holds_strategy(struct sites *sites, uint64_t seed)
{
    struct holds *self = strategy_new(
        sizeof *self,
        (struct strategy){.begin = begin, .pick_thread = pick_thread, .answer = answer});

    self->dice.seed = seed;
    self->sites = self->delays.sites = sites;
    self->delays.dice = &self->dice;
    return &self->base;
}
