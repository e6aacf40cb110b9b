#include "sched/strategy/causality.h"

#include "sched/base/arena.h"

struct causality *mt_sched_causality_new(const struct view *view, uint32_t max_steps)
{
    struct causality *self = arena_allocate(sizeof *self + (max_steps + 1) * sizeof(struct step));

    self->view = view;
    self->origin = view->result->steps;
    self->count = 0;
    self->steps[0] = (struct step){0};
    return self;
}

static void join(uint32_t *past, const struct step *step)
{
    for (unsigned id = 0; id < step->width; id++)
        if (past[id] < step->past[id])
            past[id] = step->past[id];
}

/* A lock cannot go before the unlock that it waited for: its rival is the lock before that. */
static bool could_swap(const struct event *earlier, const struct event *later)
{
    return events_conflict(earlier, later) &&
           !(earlier->kind == STEP_RELEASE && later->kind == STEP_ACQUIRE);
}

void mt_sched_causality_add(struct causality *self, const struct thread *thread)
{
    struct step *step = &self->steps[++self->count];
    unsigned width = self->view->thread_count;

    *step = (struct step){thread->pending,
                          false,
                          thread->id,
                          width,
                          since_origin(self, thread->last_step),
                          arena_zeroed(width * sizeof(uint32_t))};
    if (step->event.retry) /* the thread will use its own again */
        step->event.retry =
            memcpy(arena_allocate(sizeof(struct retry)), step->event.retry, sizeof(struct retry));
    join(step->past, &self->steps[step->previous]);
    join(step->past, &self->steps[since_origin(self, thread->enabled_by)]);
    memcpy(self->forced, step->past, width * sizeof(uint32_t));
}

/* The thread's last step before the latest one of all. */
static uint32_t last_step_of(const struct causality *self, unsigned thread)
{
    const struct step *latest = &self->steps[self->count];

    return thread == latest->thread ? latest->previous
                                    : since_origin(self, self->view->threads[thread]->last_step);
}

const struct event *mt_sched_causality_settle(struct causality *self, struct outcome outcome)
{
    struct step *step = &self->steps[self->count];
    uint32_t first_arrival =
        outcome.arrival.first ? since_origin(self, outcome.arrival.first) : self->count;

    step->is_glance = outcome.is_glance;
    if (outcome.only_read)
        step->event.kind = STEP_LOAD;
    for (unsigned id = 0; id < step->width; id++) {
        uint32_t index = last_step_of(self, id);

        for (; index > self->forced[id]; index = self->steps[index].previous) {
            const struct step *other = &self->steps[index];

            if (!events_conflict(&other->event, &step->event))
                continue;

            /* Those who meet at a barrier may come in any order, but the last follows them all. */
            bool meets = index >= first_arrival && other->event.is_arrival;
            if (meets && outcome.arrival.missing)
                continue;
            join(step->past, other);
            if (meets ? outcome.last_arrival_matters : could_swap(&other->event, &step->event))
                break;
        }
        self->rivals[id] = index > self->forced[id] ? index : 0;
    }
    step->past[step->thread] = self->count;
    return &step->event;
}

void mt_sched_causality_retract(struct causality *self)
{
    self->count--;
}

bool mt_sched_causality_forces(const struct causality *self, uint32_t step)
{
    step = since_origin(self, step);
    return step <= self->forced[self->steps[step].thread];
}

static bool is_direct(const struct causality *self, uint32_t rival)
{
    const struct step *latest = &self->steps[self->count];
    unsigned thread = self->steps[rival].thread;

    /* A step that can block may be unable to go before the nearer rival, yet able before this. And
     * an arrival may take the place of any other. */
    if (latest->event.guard || latest->event.is_arrival)
        return true;
    for (unsigned id = 0; id < latest->width; id++)
        if (id != thread && past_of(&self->steps[self->rivals[id]], thread) >= rival)
            return false;
    return true;
}

uint32_t mt_sched_causality_race(const struct causality *self, uint32_t before, bool direct)
{
    const struct step *latest = &self->steps[self->count];
    uint32_t found = 0;

    before = before ?: self->count;
    for (unsigned id = 0; id < latest->width; id++) {
        uint32_t index = direct ? self->rivals[id] : last_step_of(self, id);

        while (!direct && index > self->forced[id] &&
               (index >= before || !events_conflict(&self->steps[index].event, &latest->event)))
            index = self->steps[index].previous;
        if (index > self->forced[id] && index < before && index > found &&
            (!direct || is_direct(self, index)))
            found = index;
    }
    return found;
}

struct thread_set mt_sched_causality_reversers(const struct causality *self, uint32_t race)
{
    unsigned racer = self->steps[race].thread, width = self->steps[self->count].width;
    struct thread_set seen = {{0}}, reversers = {{0}};
    uint32_t first[width];

    /* To reverse the race, run the latest step, and before it all that does not follow the racing
     * one. A thread can lead if none of those steps precedes its first. */
    for (uint32_t index = race + 1; index <= self->count; index++) {
        const struct step *step = &self->steps[index];
        bool leads = true;

        if (set_has(&seen, step->thread) || (index < self->count && past_of(step, racer) >= race))
            continue;
        FOR_EACH_THREAD (id, &seen)
            leads &= past_of(step, id) < first[id];
        if (leads)
            set_add(&reversers, step->thread);
        set_add(&seen, step->thread);
        first[step->thread] = index;
    }
    return reversers;
}
