#include "sched/strategy/causality.h"

#include "sched/base/arena.h"

struct step {
    struct event event;
    unsigned thread, width;
    uint32_t previous; /* of the same thread */
    uint32_t *past;    /* for each of width threads, its last step that precedes this one */
};

struct causality {
    const struct view *view;
    uint32_t origin; /* the last step that T0 took alone, which precedes all the rest */
    uint32_t count;
    uint32_t forced[MAX_THREADS]; /* the latest step's past, without its own conflicts */
    uint32_t rivals[MAX_THREADS]; /* each thread's last step that races with it */
    struct step steps[];          /* from the origin */
};

struct causality *mt_sched_causality_new(const struct view *view, uint32_t max_steps)
{
    struct causality *self = arena_allocate(sizeof *self + (max_steps + 1) * sizeof(struct step));

    self->view = view;
    self->origin = view->result->steps;
    self->count = 0;
    self->steps[0] = (struct step){0};
    return self;
}

/* Steps up to the origin are all one to us, and go by 0. */
static uint32_t since_origin(const struct causality *self, uint32_t step)
{
    return step > self->origin ? step - self->origin : 0;
}

static uint32_t past_of(const struct step *step, unsigned thread)
{
    return thread < step->width ? step->past[thread] : 0;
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

    *step = (struct step){thread->pending, thread->id, width, since_origin(self, thread->last_step),
                          arena_zeroed(width * sizeof(uint32_t))};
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

const struct event *mt_sched_causality_settle(struct causality *self, bool only_read)
{
    struct step *step = &self->steps[self->count];

    if (only_read)
        step->event.kind = STEP_LOAD;
    for (unsigned id = 0; id < step->width; id++) {
        uint32_t index = last_step_of(self, id);

        for (; index > self->forced[id]; index = self->steps[index].previous) {
            const struct step *other = &self->steps[index];

            if (!events_conflict(&other->event, &step->event))
                continue;
            join(step->past, other);
            if (could_swap(&other->event, &step->event))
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

    /* A step that can block may be unable to go before the nearer rival, yet able before this. */
    if (latest->event.guard)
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
