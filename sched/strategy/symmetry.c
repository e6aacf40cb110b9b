#include "sched/strategy/symmetry.h"

#include "sched/base/arena.h"
#include "sched/base/hash.h"

struct symmetry {
    unsigned last_kin;
    uint64_t last_trail;          /* that the last twin to step had before it */
    uint64_t trails[MAX_THREADS]; /* hashes of each twin's steps */
};

struct symmetry *mt_sched_symmetry_new(void)
{
    return arena_zeroed(sizeof(struct symmetry));
}

/* A start is placed where the parent asked for it, which makes no difference to the thread. */
static uint64_t site_of(const struct event *event)
{
    return event->kind == STEP_START ? 0 : event->at.line;
}

/* Addresses are left out, so that each may use its own stack or block. Had they used the same one,
 * and not just to read it, one step would follow the other. */
void mt_sched_symmetry_note_step(struct symmetry *self, const struct causality *causality,
                                 uint64_t answers)
{
    const struct step *step = &causality->steps[causality->count];
    uint64_t *trail = &self->trails[step->thread];

    self->last_kin = causality->view->threads[step->thread]->kin;
    self->last_trail = *trail;
    *trail = hash_mix(hash_mix(*trail + 1, site_of(&step->event)) + step->event.kind, answers);
    for (unsigned id = 0; id < step->width; id++)
        if (id != step->thread && step->past[id])
            *trail = hash_mix(*trail + 1, step->past[id]);
}

static bool are_alike(const struct symmetry *self, const struct thread *a, const struct thread *b)
{
    return a->kin && a->kin == b->kin && self->trails[a->id] == self->trails[b->id] &&
           a->enabled_by == b->enabled_by && site_of(&a->pending) == site_of(&b->pending);
}

struct twins mt_sched_symmetry_rank(const struct symmetry *self, const struct view *view,
                                    const struct thread_set *threads)
{
    struct twins twins = {0};

    FOR_EACH_THREAD (id, threads) {
        unsigned elder = set_next(threads, 0);

        while (elder < id && !are_alike(self, view->threads[elder], view->threads[id]))
            elder = set_next(threads, elder + 1);
        if (elder < id) {
            set_add(&twins.followers, id);
            set_add(&twins.leaders, elder);
        }
    }
    return twins;
}

unsigned mt_sched_symmetry_laggard(const struct symmetry *self, const struct view *view,
                                   const struct thread_set *threads)
{
    FOR_EACH_THREAD (id, threads)
        if (self->last_kin && view->threads[id]->kin == self->last_kin &&
            self->trails[id] == self->last_trail)
            return id;
    return NO_THREAD;
}
