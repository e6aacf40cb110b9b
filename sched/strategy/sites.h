/* What the default search learns of the program's code. A site is a place at which threads take
 * steps. Some executions are studied, to find the sites at which a switch can matter. */
#ifndef SCHED_STRATEGY_SITES_H
#define SCHED_STRATEGY_SITES_H

#include "sched/core/strategy.h"
#include "sched/strategy/catalogue.h"

/* Whether a switch just before a step can change what happens. */
enum relevance {
    IRRELEVANT, /* it touches what is private, read-only or always under one lock; or it unlocks */
    POSSIBLE,   /* nothing has shown that, but it synchronises, or has yet to be studied */
    CONTESTED   /* another thread's conflicting step could have come on either side of it */
};

struct site {
    enum step_kind kind;
    enum relevance relevance;
    bool is_in_window;          /* a thread came here after another step that is contested */
    uint32_t most_visits;       /* by one thread in one execution; 0 until it has been studied */
    struct thread_set visitors; /* in any execution */
    bool was_contested;         /* which has no effect until the execution has passed */
};

/* All zero, it knows nothing. Only mt_sched_sites_learn changes what strategies go by, so an
 * execution that was abandoned can be repeated. */
struct sites {
    uint32_t contested_steps[MAX_THREADS]; /* of each thread, in the latest study */
    uint32_t studied_count;                /* no site with a higher number has been studied */
    uint32_t first_length;                 /* of the first execution, in steps */
    bool sees_all_memory;
    struct study *study; /* of the execution under way, or NULL */
    struct {
        uint32_t site, since; /* the step that came before it, plus 1 */
    } pending[MAX_THREADS];
    struct catalogue numbers;
    struct site each[CATALOGUE_SIZE];
    struct catalogue addresses; /* that the study has met */
    struct object_uses {
        struct use *first;
        uint64_t lock_bit; /* if it is a mutex */
    } objects[CATALOGUE_SIZE];
};

void mt_sched_sites_begin(struct sites *self, const struct view *view, bool studies);

/* In a study: the thread is about to take its pending step. */
void mt_sched_sites_study_step(struct sites *self, const struct view *view,
                               const struct thread *thread);

/* The execution has passed. */
void mt_sched_sites_learn(struct sites *self);

uint32_t mt_sched_sites_add(struct sites *self, const struct thread *thread, uint64_t key);

/* The number of the site of the thread's pending step. */
static inline uint32_t site_number(struct sites *self, const struct thread *thread)
{
    const struct event *event = &thread->pending;

    if (self->pending[thread->id].since != thread->last_step + 1) {
        uint64_t key = hash_mix(hash_mix(thread->context + event->kind, (uintptr_t)event->at.file),
                                event->at.line);

        self->pending[thread->id].since = thread->last_step + 1;
        self->pending[thread->id].site =
            catalogue_find(&self->numbers, key) ?: mt_sched_sites_add(self, thread, key);
    }
    return self->pending[thread->id].site;
}

static inline enum relevance relevance_of(struct sites *self, const struct thread *thread)
{
    return self->each[site_number(self, thread)].relevance;
}

#endif
