/* The state of the exhaustive search. exhaustive.c walks the tree of choices, and reduction.c works
 * out from each step which other choices are worth trying. */
#ifndef SCHED_STRATEGY_EXHAUSTIVE_H
#define SCHED_STRATEGY_EXHAUSTIVE_H

#include "sched/strategy/attempts.h"
#include "sched/strategy/idling.h"
#include "sched/strategy/strategies.h"
#include "sched/strategy/symmetry.h"

enum {
    MAX_NODES = 3 * EXHAUSTIVE_MAX_STEPS + MAX_DATA,
    SUBTREES_A_SHARD = 64
};

/* A choice on the current path. */
struct node {
    uint64_t digest; /* of the execution up to here, to catch one that does not repeat */
    unsigned choice;
    unsigned answers; /* how many, for a question; 0 for a choice of thread */
    unsigned continuing;
    uint32_t preemptions;
    bool bore_fruit; /* some step from here was not futile */
    bool is_probe;   /* its other answers lie past the bound on retries */
    struct thread_set options, wanted, done, asleep;
    struct twins twins;
    struct thread_set exits;   /* that are held back from the options */
    struct thread_set writers; /* whose step from here was more than a read, with some answer */
};

struct exhaustive {
    struct strategy base;
    struct exhaustive_bounds bounds;
    uint64_t next_number; /* of an execution that would take a new path */
    uint32_t depth;       /* of the path */
    unsigned cuts;
    struct loops loops;
    bool last_arrival_matters; /* at a barrier */
    bool atomics_may_race;     /* in a lap that is otherwise idle */
    bool has_skipped_twins;

    /* The execution under way. */
    const struct view *view;
    uint32_t origin;   /* the steps that T0 took before we took charge */
    uint32_t position; /* on the path */
    enum {
        EXPLORING,
        CUT,      /* it finishes by the fair default, but its races still count */
        REDUNDANT /* it finishes only so that it frees its memory */
    } mode;
    struct thread_set asleep;  /* whose next step, taken now, would only repeat an earlier path */
    struct thread_set readers; /* those of them whose update would only read */
    struct thread_set proven;  /* whose loop, if they are in one, cannot end by itself */
    uint64_t breadth, path_hash;
    unsigned last_thread, spurious_failures, spurious_wake_ups;
    bool is_unsettled;          /* the step under way has yet to be analysed */
    struct node *latest_choice; /* of a thread */
    struct node *node;          /* at which that step was chosen, if any */
    struct causality *causality;
    uint64_t answers;          /* a digest of those in that step */
    struct symmetry *symmetry; /* NULL until there are twins */
    struct attempts attempts;
    struct idling *idling; /* by thread */
    unsigned idling_count;
    struct step_place {
        struct node *node;  /* where it was chosen, if there was a choice */
        uint32_t run_start; /* the first of its thread's consecutive steps */
    } *places;

    struct node nodes[MAX_NODES];
    bool had_proof[EXHAUSTIVE_MAX_STEPS]; /* for each step on the path: its thread, after it */
};

static inline bool is_bounded(const struct exhaustive *self)
{
    return self->bounds.preemptions != UNBOUNDED;
}

static inline bool in_shared_top(const struct exhaustive *self)
{
    return self->bounds.shard_count > 1 &&
           self->breadth < (uint64_t)SUBTREES_A_SHARD * self->bounds.shard_count;
}

/* The thread is about to take a step, which was chosen at this node if there was a choice. */
void mt_sched_exhaustive_begin_step(struct exhaustive *self, unsigned thread, struct node *node);

/* That step is over. */
void mt_sched_exhaustive_settle_step(struct exhaustive *self);

/* In place of both, for a step that ends the execution. */
void mt_sched_exhaustive_take_exit(struct exhaustive *self, unsigned thread, struct node *node);

/* The rest of this execution has no choice that is worth trying. */
void mt_sched_exhaustive_stop(struct exhaustive *self);

#endif
