/* A bug that needs many switches is too unlikely to meet in one go, but each of its stages is a
 * situation that seldom arises. This remembers the shortest way to every situation that it has
 * seen. An execution follows the way to a rare one, and goes on from there at random.
 *
 * A situation is a step that can matter, the site of the write that it follows, and the sites at
 * which all threads then stand. It leaves out which thread is which, and all values. */
#include "sched/strategy/delays.h"
#include "sched/strategy/guided.h"
#include "sched/strategy/strategies.h"

enum {
    LONGEST_WAY = 4096, /* choices */
    ROOM_FOR_WAYS = 1 << 20,
    MOST_SITUATIONS = 1 << 15,
    TOURNAMENT = 8 /* situations, of which the rarest is taken */
};

/* Each choice is a thread or an answer. */
struct way {
    uint32_t start, length; /* in ways */
};

struct situation {
    struct way way;
    uint32_t familiarity; /* the executions that came to it or set out for it */
    uint32_t last_run;
};

struct write {
    uint32_t site, thread;
};

struct revisits {
    struct strategy base;
    struct dice dice;
    struct sites *sites;
    struct delays delays;
    uint32_t runs, ways_used;

    /* The execution under way. */
    struct way followed;
    uint32_t goal; /* the situation at its end, or 0 */
    uint32_t length, sighting_count;
    uint32_t next_step; /* at which it must be asked, or its record has a gap and is no way */
    uint64_t standing;  /* a sum over the sites at which threads stand */
    uint64_t stands[MAX_THREADS];
    struct {
        uint32_t site;
        struct write *latest; /* to its object; NULL if the step does not matter */
        bool may_write;
    } step; /* that is being taken */
    struct sighting {
        uint64_t situation;
        uint32_t length;
    } sightings[LONGEST_WAY];
    struct catalogue objects;
    struct write writes[LONGEST_WAY + 1];

    struct catalogue numbers;
    struct situation situations[MOST_SITUATIONS + LONGEST_WAY + 1];
    uint32_t ways[ROOM_FOR_WAYS + LONGEST_WAY]; /* and then the choices of this execution */
};

static uint32_t choose_goal(struct revisits *self)
{
    uint32_t goal = 0;

    if (!self->numbers.count || !dice_below(&self->dice, 8))
        return 0;
    for (unsigned i = 0; i < TOURNAMENT; i++) {
        uint32_t rival = 1 + dice_below(&self->dice, self->numbers.count);

        if (!goal || self->situations[rival].familiarity < self->situations[goal].familiarity)
            goal = rival;
    }
    return goal;
}

static bool begin(struct strategy *strategy, const struct view *view, uint64_t number)
{
    static const struct pace paces[] = {{0}, {.step_spread = 4}};
    struct revisits *self = (struct revisits *)strategy;

    dice_begin(&self->dice, number);
    self->goal = choose_goal(self);
    self->followed = self->situations[self->goal].way;
    self->standing = self->length = self->sighting_count = 0;
    self->next_step = view->result->steps;
    self->step.latest = NULL;
    memset(self->stands, 0, sizeof self->stands);
    catalogue_clear(&self->objects);
    mt_sched_delays_begin(&self->delays, paces[dice_below(&self->dice, 2)]);
    return true;
}

/* ---- Seeing situations ---- */

static void begin_step(struct revisits *self, const struct thread *thread)
{
    const struct event *event = &thread->pending;

    self->step.latest = NULL;
    if (!event->size || relevance_of(self->sites, thread) != CONTESTED)
        return;

    uint32_t object = catalogue_find(&self->objects, (uintptr_t)event->address);
    if (!object) {
        object = catalogue_add(&self->objects, (uintptr_t)event->address);
        self->writes[object] = (struct write){0, NO_THREAD};
    }
    self->step.site = site_number(self->sites, thread);
    self->step.latest = &self->writes[object];
    self->step.may_write = !event_only_reads(event);
}

static void end_step(struct revisits *self, const struct thread *thread)
{
    uint64_t stand =
        thread->finished ? 0 : hash_mix(hash_mix(site_number(self->sites, thread), 0), 0);
    struct write *latest = self->step.latest;

    self->standing += stand - self->stands[thread->id];
    self->stands[thread->id] = stand;
    if (!latest)
        return;

    bool wrote = self->step.may_write && !update_failed(thread);
    uint64_t step = (uint64_t)self->step.site << 32 | latest->site << 2 |
                    (latest->thread == thread->id) << 1 | wrote;
    self->sightings[self->sighting_count++] =
        (struct sighting){hash_mix(self->standing, step), self->length};
    if (wrote)
        *latest = (struct write){self->step.site, thread->id};
}

/* ---- Following a way, and recording one ---- */

static uint32_t next_on_way(const struct revisits *self)
{
    return self->length < self->followed.length ? self->ways[self->followed.start + self->length]
                                                : UINT32_MAX;
}

static unsigned record(struct revisits *self, unsigned choice)
{
    if (choice != next_on_way(self))
        self->followed.length = 0;
    if (self->length < LONGEST_WAY)
        self->ways[self->ways_used + self->length++] = choice;
    return choice;
}

static unsigned pick_thread(struct strategy *strategy, const struct view *view,
                            const struct thread_set *candidates)
{
    struct revisits *self = (struct revisits *)strategy;
    unsigned id = next_on_way(self);

    if (id >= MAX_THREADS || !set_has(candidates, id))
        id = mt_sched_delays_pick(&self->delays, view, candidates);
    if (self->length < LONGEST_WAY && self->next_step == view->result->steps) {
        self->next_step++;
        end_step(self, view->threads[view->last]);
        begin_step(self, view->threads[id]);
    }
    return record(self, id);
}

static unsigned answer(struct strategy *strategy, const struct view *view,
                       const struct question *question)
{
    struct revisits *self = (struct revisits *)strategy;
    unsigned choice = next_on_way(self);

    return record(self, choice < question->count ? choice : dice_answer(&self->dice, question));
}

/* ---- Remembering ---- */

/* Returns whether this execution's way there is the best so far. */
static bool remember(struct revisits *self, const struct sighting *sighting)
{
    uint32_t number = catalogue_find(&self->numbers, sighting->situation);

    if (!number) {
        number = catalogue_add(&self->numbers, sighting->situation);
        self->situations[number] = (struct situation){{0, UINT32_MAX}};
    }

    struct situation *situation = &self->situations[number];
    situation->familiarity += situation->last_run != self->runs;
    situation->last_run = self->runs;
    if (sighting->length >= situation->way.length)
        return false;
    situation->way = (struct way){self->ways_used, sighting->length};
    return true;
}

static void end(struct strategy *strategy, const struct view *view)
{
    struct revisits *self = (struct revisits *)strategy;
    uint32_t kept = 0;

    self->runs++;
    self->situations[self->goal].familiarity++;
    for (uint32_t i = 0; i < self->sighting_count; i++)
        if (remember(self, &self->sightings[i]))
            kept = self->sightings[i].length;
    self->ways_used += kept;

    /* Out of room, it starts afresh, and so comes to other parts of the program. */
    if (self->ways_used > ROOM_FOR_WAYS || self->numbers.count > MOST_SITUATIONS) {
        catalogue_clear(&self->numbers);
        self->ways_used = 0;
    }
}

struct strategy *mt_sched_revisits_strategy(struct sites *sites, uint64_t seed)
{
    struct revisits *self =
        strategy_new(sizeof *self,
                     (struct strategy){
                         .begin = begin, .pick_thread = pick_thread, .answer = answer, .end = end});

    self->dice.seed = seed;
    self->sites = self->delays.sites = sites;
    self->delays.dice = &self->dice;
    return &self->base;
}
