#include "sched/strategy/survey.h"

#include "sched/strategy/catalogue.h"
#include "sched/strategy/strategies.h"

enum {
    WATCHED_STEPS = 1 << 16 /* past these, any difference in the schedule makes a new behaviour */
};

struct survey {
    struct strategy base;
    uint64_t runs;
    uint32_t longest;
    struct catalogue behaviours;
    struct sightings {
        uint64_t first_run, count;
    } sightings[CATALOGUE_SIZE];

    /* The execution under way. A history is a hash of all that a thread has seen. */
    uint32_t steps;
    unsigned thread_count; /* the histories past these are 0 */
    uint64_t histories[MAX_THREADS], last_looks[MAX_THREADS];
    struct update {
        uint64_t *written,
            before; /* to be put back, if the latest step was an update that failed */
    } update;
    struct catalogue objects;
    uint64_t written[CATALOGUE_SIZE]; /* for each object, the history of its latest writer */
};

static bool begin(struct strategy *strategy, const struct view *view, uint64_t number)
{
    struct survey *self = (struct survey *)strategy;

    self->steps = strategy->steps_granted = 0;
    self->update.written = NULL;
    catalogue_clear(&self->objects);
    memset(self->histories, 0, self->thread_count * sizeof *self->histories);
    memset(self->last_looks, 0, self->thread_count * sizeof *self->last_looks);
    return strategy->parts[0]->begin(strategy->parts[0], view, number);
}

static uint64_t *latest_write(struct survey *self, uintptr_t address)
{
    uint32_t number = catalogue_find(&self->objects, address);

    if (!number) {
        number = catalogue_add(&self->objects, address);
        self->written[number] = 0;
    }
    return &self->written[number];
}

static void add_to_history(struct survey *self, unsigned id, uint64_t seen)
{
    self->histories[id] = hash_mix(self->histories[id] + id + 1, seen);
    self->thread_count = id < self->thread_count ? self->thread_count : id + 1;
}

/* Steps that touch no object, and yet conflict, count as touching one at address 0. */
static void watch_step(struct survey *self, const struct thread *thread)
{
    const struct event *event = &thread->pending;

    if (!event->size && !event->splits_unseen_code && event->kind != STEP_INVOKE &&
        event->kind != STEP_RESPOND)
        return;

    uint64_t *written = latest_write(self, event->size ? (uintptr_t)event->address : 0);
    uint64_t look = *written + event->at.line;

    /* How often a thread polls in vain makes no difference. */
    if (look != self->last_looks[thread->id] && !thread_is_spinning(thread, 1))
        add_to_history(self, thread->id, look);
    self->last_looks[thread->id] = look;
    if (event_only_reads(event) || event->kind == STEP_INVOKE)
        return;
    if (event->kind == STEP_UPDATE)
        self->update = (struct update){written, *written};
    *written = self->histories[thread->id];
}

static unsigned pick_thread(struct strategy *strategy, const struct view *view,
                            const struct thread_set *candidates)
{
    struct survey *self = (struct survey *)strategy;
    struct strategy *sampler = strategy->parts[0];

    if (self->steps == WATCHED_STEPS)
        return strategy_pass_pick(strategy, sampler, view, candidates);
    if (self->update.written && update_failed(view->threads[view->last]))
        *self->update.written = self->update.before;
    self->update.written = NULL;
    self->steps++;

    unsigned id = sampler->pick_thread(sampler, view, candidates);
    watch_step(self, view->threads[id]);
    return id;
}

static unsigned answer(struct strategy *strategy, const struct view *view,
                       const struct question *question)
{
    unsigned choice = strategy->parts[0]->answer(strategy->parts[0], view, question);

    if (choice || question->kind == QUESTION_DATA)
        add_to_history((struct survey *)strategy, question->asker->id, choice);
    return choice;
}

static void end(struct strategy *strategy, const struct view *view)
{
    struct survey *self = (struct survey *)strategy;
    uint64_t behaviour = self->steps == WATCHED_STEPS ? view->result->digest : 0;

    for (unsigned id = 0; id < self->thread_count; id++)
        behaviour += self->histories[id];

    uint32_t number =
        catalogue_find(&self->behaviours, behaviour) ?: catalogue_add(&self->behaviours, behaviour);
    if (!self->sightings[number].count++)
        self->sightings[number].first_run = self->runs;
    self->runs++;
    if (self->longest < view->result->steps)
        self->longest = view->result->steps;
    if (strategy->parts[0]->end)
        strategy->parts[0]->end(strategy->parts[0], view);
}

struct strategy *mt_sched_survey_strategy(struct strategy *sampler)
{
    return strategy_new(sizeof(struct survey), (struct strategy){.parts = {sampler},
                                                                 .begin = begin,
                                                                 .pick_thread = pick_thread,
                                                                 .answer = answer,
                                                                 .end = end});
}

/* ---- Adding up ---- */

struct total {
    uint64_t sightings;
    bool is_old;
};

/* Sightings are 0 if an earlier survey saw it too, so that each behaviour counts once. */
static struct total total_of(struct strategy *const *surveys, unsigned count, unsigned finder,
                             uint64_t behaviour)
{
    struct total total = {0};

    for (unsigned i = 0; i < count; i++) {
        const struct survey *survey = (const struct survey *)surveys[i];
        uint32_t number = catalogue_find(&survey->behaviours, behaviour);

        if (!number)
            continue;
        if (i < finder)
            break;
        total.sightings += survey->sightings[number].count;
        total.is_old |= survey->sightings[number].first_run < survey->runs * 9 / 10;
    }
    return total;
}

struct coverage mt_sched_survey_coverage(struct strategy *const *surveys, unsigned count)
{
    struct coverage coverage = {0};
    uint64_t seen_once = 0, seen_twice = 0;

    for (unsigned i = 0; i < count; i++) {
        const struct survey *survey = (const struct survey *)surveys[i];

        coverage.runs += survey->runs;
        if (coverage.longest < survey->longest)
            coverage.longest = survey->longest;
        coverage.is_full |= survey->sightings[0].count > 0;
        for (uint32_t number = 1; number <= survey->behaviours.count; number++) {
            struct total total =
                total_of(surveys, count, i, survey->behaviours.entries[number].key);

            coverage.behaviours += total.sightings > 0;
            coverage.recent_behaviours += total.sightings && !total.is_old;
            seen_once += total.sightings == 1;
            seen_twice += total.sightings == 2;
        }
    }

    /* Chao's estimate of how many species there are, from those that were caught once or twice. */
    coverage.estimate = coverage.behaviours + seen_once * seen_once / (2 * (seen_twice + 1));
    return coverage;
}
