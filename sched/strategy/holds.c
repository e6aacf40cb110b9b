/* Most bugs need one thread to stop at one place while others go by. Each execution here picks a
 * contested site that has had few turns, and holds the threads that come to it. They are held
 * together, so a bug that needs a hundred threads to pause at one line is as likely as with one. */
#include "sched/strategy/delays.h"
#include "sched/strategy/guided.h"
#include "sched/strategy/strategies.h"

enum {
    WEIGHED_VISITS = 4,
    LEAST_PATIENCE = 1000 /* steps */
};

struct hold {
    uint32_t site;
    uint32_t visit;        /* each thread is held when it comes there for this time */
    bool takes_one;        /* only the first thread to come is held */
    bool visitors_lead;    /* until they are held, the threads that come there run first */
    unsigned restlessness; /* how many times in 4 a step that conflicts with a held one frees it */
};

struct holds {
    struct strategy base;
    struct dice dice;
    struct count count;
    struct sites *sites;
    struct hold hold;

    struct thread_set held, leaders;
    bool is_over;        /* no more threads are to be held */
    uint32_t give_up_at; /* the step, as others may be polling unseen for one that is held */
    uint32_t visits[MAX_THREADS];
    struct delays delays;

    uint32_t turns[CATALOGUE_SIZE]; /* that each site has had */
};

/* ---- Choosing ---- */

/* A hold in a window breaks up what a thread does, where one before it only reorders threads. */
static uint32_t weight_of(const struct site *site)
{
    uint32_t visits = site->most_visits < WEIGHED_VISITS ? site->most_visits : WEIGHED_VISITS;

    if (site->relevance == IRRELEVANT)
        return 0;
    return visits * (site->is_in_window ? 3 : 1) * (site->relevance == CONTESTED ? 4 : 1);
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
    static const unsigned restlessness[] = {0, 0, 2, 4};
    struct dice *dice = &self->dice;
    uint32_t number = choose_site(self);
    const struct site *site = &self->sites->each[number];
    struct hold hold = {number, 1 + dice_below(dice, site->most_visits), .visitors_lead = true};

    if (self->turns[number]) {
        hold.takes_one = dice_below(dice, 2);
        hold.visitors_lead = dice_below(dice, 2);
        hold.restlessness = restlessness[dice_below(dice, 4)];
    }
    return hold;
}

static bool begin(struct strategy *strategy, const struct view *view, uint64_t number)
{
    static const struct pace paces[] = {
        {.is_by_work_left = true}, {.thread_spread = 12}, {.site_spread = 12}, {.step_spread = 6}};
    struct holds *self = (struct holds *)strategy;

    if (count_execution(&self->count, number))
        self->turns[self->hold.site]++;
    dice_begin(&self->dice, number);
    self->hold = choose_hold(self);
    self->held = self->leaders = (struct thread_set){{0}};
    if (self->hold.visitors_lead)
        self->leaders = self->sites->each[self->hold.site].visitors;
    self->is_over = !self->hold.site;
    self->give_up_at = view->result->steps + LEAST_PATIENCE + 4 * self->sites->first_length;
    memset(self->visits, 0, sizeof self->visits);
    mt_sched_delays_begin(&self->delays, paces[dice_below(&self->dice, 4)]);
    return true;
}

/* ---- Holding ---- */

static void catch_arrival(struct holds *self, const struct view *view, const struct thread *thread)
{
    if (thread->finished || site_number(self->sites, thread) != self->hold.site ||
        ++self->visits[thread->id] != self->hold.visit)
        return;
    set_add(&self->held, thread->id);
    set_remove(&self->leaders, thread->id);
    if (self->hold.takes_one) {
        self->is_over = true;
        self->leaders = (struct thread_set){{0}};
    }
}

/* Those that may run: the leaders, or else any that is not held, or else one that is set free. */
static struct thread_set narrow(struct holds *self, const struct view *view,
                                const struct thread_set *candidates)
{
    struct thread_set leaders = set_and(*candidates, self->leaders);
    struct thread_set unheld = set_minus(*candidates, self->held);
    struct thread_set held = set_and(*candidates, self->held);

    if (!all_only_spin(view, &leaders))
        return leaders;
    if (set_is_empty(held) || !all_only_spin(view, &unheld))
        return unheld;

    unsigned freed = dice_thread(&self->dice, &held);
    set_remove(&self->held, freed);
    return set_of(freed);
}

static void free_rivals(struct holds *self, const struct view *view, const struct event *event)
{
    FOR_EACH_THREAD (id, &self->held)
        if (events_conflict(event, &view->threads[id]->pending) &&
            dice_below(&self->dice, 4) < self->hold.restlessness) {
            set_remove(&self->held, id);
            set_add(&self->leaders, id);
        }
}

static unsigned pick_thread(struct strategy *strategy, const struct view *view,
                            const struct thread_set *candidates)
{
    struct holds *self = (struct holds *)strategy;

    if (view->result->steps > self->give_up_at)
        return mt_sched_delays_pick(&self->delays, view, candidates);
    if (!self->is_over)
        catch_arrival(self, view, view->threads[view->last]);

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
