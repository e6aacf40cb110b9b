/* Depth-first search of every choice, one execution for each path.
 *
 * Without a preemption bound it reduces with source sets and sleep sets (Abdulla, Aronis, Jonsson
 * and Sagonas, 2014). Those are unsound under a bound, so there it uses bounded partial-order
 * reduction (Coons, Musuvathi and McKinley, 2013). */
#include "sched/base/hash.h"
#include "sched/core/laps.h"
#include "sched/strategy/causality.h"
#include "sched/strategy/idling.h"
#include "sched/strategy/strategies.h"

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
    struct thread_set options, wanted, done, asleep;
    struct thread_set writers; /* whose step from here was more than a read, with some answer */
};

struct exhaustive {
    struct strategy base;
    struct exhaustive_bounds bounds;
    unsigned cuts;
    uint64_t next_number; /* of an execution that would take a new path */
    uint32_t depth;       /* of the path */
    struct loops loops;
    bool sets_aside[EXHAUSTIVE_MAX_STEPS +
                    1]; /* whether a thread was, after each step of the path */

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
    struct thread_set readers; /* those of them whose compare-exchange would fail */
    struct thread_set aside;   /* that went round a lap for nothing */
    uint64_t breadth, path_hash;
    unsigned last_thread, spurious_failures;
    struct node *latest_choice; /* of a thread */
    struct node *node;          /* at which the step under way was chosen, if any */
    bool is_unsettled;          /* that step has yet to be analysed */
    struct causality *causality;
    struct idling *idling; /* by thread */
    unsigned idling_count;
    struct step_place {
        struct node *node;  /* where it was chosen, if there was a choice */
        uint32_t run_start; /* the first of its thread's consecutive steps */
    } *places;

    struct node nodes[MAX_NODES];
};

static bool is_bounded(const struct exhaustive *self)
{
    return self->bounds.preemptions != UNBOUNDED;
}

/* ---- From one path to the next ---- */

static bool advance_node(struct exhaustive *self, struct node *node)
{
    if (node->answers)
        return ++node->choice < node->answers;

    set_add(&node->done, node->choice);

    struct thread_set left = set_minus(node->wanted, set_or(node->done, node->asleep));
    if (node->continuing != NO_THREAD && node->preemptions >= self->bounds.preemptions) {
        self->cuts |= set_is_empty(left) ? 0 : CUT_BY_PREEMPTIONS;
        return false;
    }
    node->choice = set_next(&left, 0);
    return node->choice != NO_THREAD;
}

static bool begin(struct strategy *strategy, const struct view *view, uint64_t number)
{
    struct exhaustive *self = (struct exhaustive *)strategy;

    if (self->next_number && number >= self->next_number) {
        while (self->depth && !advance_node(self, &self->nodes[self->depth - 1]))
            self->depth--;
        if (!self->depth)
            return false;
    }
    self->next_number = number + 1;
    self->view = view;
    self->origin = view->result->steps;
    self->position = self->spurious_failures = 0;
    self->mode = EXPLORING;
    self->asleep = self->readers = self->aside = (struct thread_set){{0}};
    self->is_unsettled = false;
    self->breadth = self->path_hash = 1;
    self->causality = NULL;
    self->latest_choice = self->node = NULL;
    self->loops.followed_step = 0;
    return true;
}

/* ---- Sharding: every shard expands the top of the tree in full, and takes its share below ---- */

static bool in_shared_top(const struct exhaustive *self)
{
    return self->bounds.shard_count > 1 &&
           self->breadth < (uint64_t)SUBTREES_A_SHARD * self->bounds.shard_count;
}

static void descend(struct exhaustive *self, const struct node *node)
{
    if (!in_shared_top(self))
        return;
    self->breadth *= node->answers ?: set_count(&node->options);
    self->path_hash = hash_mix(self->path_hash + 1, node->choice);
    if (!in_shared_top(self) && self->path_hash % self->bounds.shard_count != self->bounds.shard)
        self->mode = REDUNDANT;
}

/* ---- Following the path, and growing it ---- */

_Noreturn static void fail_to_repeat(const struct view *view)
{
    view->reject(
        FAILURE_NONDETERMINISTIC,
        mt_sched_format("Given the same choices as an earlier execution, this one went another way "
                        "by step %u.",
                        view->result->steps));
}

/* The node that the path has here, or else this new one. */
static struct node *visit(struct exhaustive *self, const struct node *fresh)
{
    struct node *node = &self->nodes[self->position++];

    if (self->position > self->depth) {
        *node = *fresh;
        self->depth++;
    } else if (node->digest != fresh->digest || node->answers != fresh->answers ||
               memcmp(&node->options, &fresh->options, sizeof node->options) != 0) {
        fail_to_repeat(self->view);
    }
    descend(self, node);
    return node;
}

/* Whether the thread's loop, if it is in one, is shown or taken not to end by itself. Shards learn
 * at different times, and must agree on the top. */
static bool only_waits(const struct exhaustive *self, const struct thread *thread)
{
    const struct loop *loop = &thread->spin.loop;

    if (!loop->laps || loop->proof != LAP_UNPROVEN)
        return true;
    return loop->goes_on && !in_shared_top(self) &&
           mt_sched_loop_seems_endless(&self->loops, thread);
}

static uint32_t laps_to_explore(const struct exhaustive *self, const struct thread *thread)
{
    uint32_t retries = self->bounds.retries;

    return only_waits(self, thread) || retries > EXHAUSTIVE_LAPS ? retries : EXHAUSTIVE_LAPS;
}

/* The thread that is to go on round a loop which may end, or NULL. If the loop proves endless, the
 * laps explored so far were wasted on it, so the search starts again. */
static const struct thread *follow_loop(struct exhaustive *self,
                                        const struct thread_set *candidates)
{
    const struct thread *thread = mt_sched_loop_to_follow(self->view, candidates);

    if (!thread || in_shared_top(self) || only_waits(self, thread))
        return NULL;
    if (self->position < self->depth || !mt_sched_loop_give_up(&self->loops, self->view, thread))
        return thread;
    self->next_number = self->depth = self->position = self->cuts = 0;
    self->mode = REDUNDANT;
    return NULL;
}

/* Past its first laps, others run only before or after a loop that does nothing but poll. */
static bool runs_to_its_end(const struct exhaustive *self, const struct thread *thread)
{
    const struct loop *loop = &thread->spin.loop;

    return loop->unbroken_steps + 1 >= UNMERGED_STEPS ||
           (!loop->writes && loop->laps >= laps_to_explore(self, thread));
}

/* Of these threads, the one that the fair default prefers. */
static unsigned fairest_of(const struct view *view, struct thread_set threads)
{
    struct view narrowed = {.threads = view->threads, .continuing = NO_THREAD, .runnable = threads};

    return fair_choice(&narrowed);
}

/* Leaves out threads that have spun enough, and cuts a path that has retried enough. */
static struct thread_set apply_retry_bound(struct exhaustive *self, struct thread_set options)
{
    const struct view *view = self->view;
    struct thread_set all = options;

    FOR_EACH_THREAD (id, &options) {
        if (view->threads[id]->spin.collisions > self->bounds.retries) {
            self->mode = CUT;
            self->cuts |= CUT_BY_RETRIES;
        } else if (thread_is_spinning(view->threads[id], self->bounds.retries) &&
                   only_waits(self, view->threads[id])) {
            set_remove(&options, id);
            self->cuts |= CUT_BY_RETRIES;
        }
    }
    return set_is_empty(options) ? set_of(fairest_of(view, all)) : options;
}

/* An exit only cuts short what others do, so no failure needs it to go before them. */
static struct thread_set put_exits_last(const struct exhaustive *self, struct thread_set options)
{
    struct thread_set others = options;

    FOR_EACH_THREAD (id, &options)
        if (self->bounds.reduce_exit && self->view->threads[id]->pending.ends_execution)
            set_remove(&others, id);
    return set_is_empty(others) ? options : others;
}

static unsigned explore(struct exhaustive *self, const struct thread_set *candidates,
                        struct node **place)
{
    const struct view *view = self->view;
    struct thread_set options = set_minus(*candidates, self->aside);
    bool has_choice = set_count(&options) > 1;
    const struct thread *looping = has_choice ? follow_loop(self, &options) : NULL;
    unsigned choice = looping ? looping->id : fair_choice(view);

    if (self->mode != EXPLORING)
        return choice;
    if (looping && runs_to_its_end(self, looping)) {
        self->cuts |= CUT_BY_LAPS;
        *place = self->latest_choice;
        return choice;
    }

    if (has_choice)
        options = put_exits_last(self, apply_retry_bound(self, options));
    else if (set_is_empty(options))
        options = *candidates;

    struct thread_set awake = set_minus(options, self->asleep);

    if (self->mode == EXPLORING && set_is_empty(awake))
        self->mode = REDUNDANT;
    if (self->mode != EXPLORING)
        return choice;
    if (!set_has(&awake, choice))
        choice = fairest_of(view, awake);
    if (has_choice) {
        bool expand = !self->bounds.reduce || in_shared_top(self);

        *place = visit(self, &(struct node){.digest = view->result->digest,
                                            .choice = choice,
                                            .continuing = view->continuing,
                                            .preemptions = view->result->preemptions,
                                            .options = options,
                                            .wanted = expand ? options : set_of(choice),
                                            .asleep = self->asleep});
        choice = (*place)->choice;
        self->latest_choice = self->node = *place;
    }
    return choice;
}

/* ---- Races: each asks an earlier node to try another thread ---- */

static void want_one_of(struct node *node, struct thread_set threads)
{
    if (!node)
        return;
    threads = set_and(threads, node->options);
    if (set_is_empty(threads))
        node->wanted = node->options;
    else if (set_is_empty(set_and(threads, set_or(node->wanted, node->asleep))))
        set_add(&node->wanted, set_next(&threads, 0));
}

static void reverse_races(struct exhaustive *self, unsigned thread, const struct event *event)
{
    bool bounded = is_bounded(self);

    /* A semaphore's wait may be unable to go before the last post, yet able before the last wait.
     */
    bool direct = !bounded && !(event->kind == STEP_SYNC && event->guard);

    for (uint32_t race = 0; (race = mt_sched_causality_race(self->causality, race, direct));) {
        const struct step_place *place = &self->places[race];

        if (bounded) {
            /* Where the rival's run began, a switch was paid for already. */
            want_one_of(place->node, set_of(thread));
            want_one_of(self->places[place->run_start].node, set_of(thread));
        } else if (place->node) {
            want_one_of(place->node, mt_sched_causality_reversers(self->causality, race));
        }
    }
}

/* Exploring ends here, so steps that are still blocked will never be taken. They race all the same.
 */
static void stop_exploring(struct exhaustive *self)
{
    const struct view *view = self->view;

    for (unsigned id = 0; self->causality && id < view->thread_count; id++) {
        if (view->threads[id]->finished || set_has(&view->runnable, id))
            continue;
        mt_sched_causality_add(self->causality, view->threads[id]);
        reverse_races(self, id, mt_sched_causality_settle(self->causality, false));
        mt_sched_causality_retract(self->causality);
    }
    self->mode = REDUNDANT;
}

/* ---- A step: what it does is known only when it is over ---- */

static void begin_step(struct exhaustive *self, unsigned thread, struct node *node)
{
    const struct view *view = self->view;
    uint32_t step = view->result->steps - self->origin + 1;

    if (!self->causality) {
        self->causality = mt_sched_causality_new(view, EXHAUSTIVE_MAX_STEPS);
        self->places = arena_allocate((EXHAUSTIVE_MAX_STEPS + 1) * sizeof *self->places);
        self->idling = arena_allocate(MAX_THREADS * sizeof *self->idling);
        self->idling_count = 0;
        self->last_thread = NO_THREAD;
    }
    for (; self->idling_count <= thread; self->idling_count++)
        self->idling[self->idling_count].steps = self->idling[self->idling_count].state_count = 0;

    bool goes_on = thread == self->last_thread && thread == view->continuing;
    self->places[step] =
        (struct step_place){node, goes_on ? self->places[step - 1].run_start : step};
    self->last_thread = thread;
    self->is_unsettled = true;
    mt_sched_causality_add(self->causality, view->threads[thread]);
    mt_sched_idling_before_step(&self->idling[thread], view->threads[thread]);
}

static void update_sleepers(struct exhaustive *self, const struct event *taken)
{
    const struct node *node = self->node;

    if (node && self->bounds.reduce && !is_bounded(self)) {
        self->asleep = set_or(self->asleep, node->done);
        self->readers = set_minus(set_or(self->readers, node->done), node->writers);
    }
    FOR_EACH_THREAD (id, &self->asleep) {
        struct event pending = self->view->threads[id]->pending;

        if (set_has(&self->readers, id))
            pending.kind = STEP_LOAD;
        if (events_conflict(&pending, taken)) {
            set_remove(&self->asleep, id);
            set_remove(&self->readers, id);
        }
    }
}

/* What a stack holds may differ between executions, so the path remembers what was decided. Shards
 * could decide differently, and must agree on the top. */
static void set_aside_if_idle(struct exhaustive *self, const struct thread *thread)
{
    struct idling *idling = &self->idling[thread->id];
    bool *sets_aside = &self->sets_aside[self->view->result->steps - self->origin];
    bool is_idle = mt_sched_idling_after_step(idling, thread) ||
                   (mt_sched_idling_only_polls(idling, thread) &&
                    mt_sched_loop_seems_endless(&self->loops, thread));

    if (self->position == self->depth)
        *sets_aside = is_idle && !in_shared_top(self);
    if (*sets_aside) {
        set_add(&self->aside, thread->id);
        self->spurious_failures -= self->spurious_failures && thread->spurious_failures;
    }
}

static void settle_step(struct exhaustive *self)
{
    const struct thread *thread =
        self->view->threads[self->node ? self->node->choice : self->last_thread];
    bool only_read = self->bounds.reduce_cas && update_failed(thread);

    /* If it is another shard's, we do not see what its other answers do. */
    if (self->node && (!only_read || self->mode == REDUNDANT))
        set_add(&self->node->writers, self->node->choice);
    if (self->is_unsettled && self->mode != REDUNDANT) {
        const struct event *event = mt_sched_causality_settle(self->causality, only_read);

        if (self->position == self->depth) /* or else an earlier execution has seen these races */
            reverse_races(self, thread->id, event);
        update_sleepers(self, event);
        if (self->bounds.reduce_spins && self->mode == EXPLORING)
            set_aside_if_idle(self, thread);
    }
    self->is_unsettled = false;
    self->node = NULL;
}

/* The steps that others have pending will never be seen, so each is tried first. */
static void take_exit(struct exhaustive *self, unsigned thread, struct node *node)
{
    if (node)
        node->wanted = node->options;
    if (!self->bounds.reduce_exit) {
        begin_step(self, thread, node);
        reverse_races(self, thread, mt_sched_causality_settle(self->causality, false));
        mt_sched_causality_retract(self->causality);
    }
    stop_exploring(self);
}

static unsigned pick_thread(struct strategy *strategy, const struct view *view,
                            const struct thread_set *candidates)
{
    struct exhaustive *self = (struct exhaustive *)strategy;
    struct node *node = NULL;

    if (self->node || self->is_unsettled)
        settle_step(self);
    if (view->result->steps - self->origin >= EXHAUSTIVE_MAX_STEPS) {
        self->cuts |= self->mode == EXPLORING && view->thread_count > 1 ? CUT_BY_LENGTH : 0;
        self->mode = view->thread_count > 1 ? REDUNDANT : self->mode;
        return fair_choice(view);
    }

    /* The fair finish shows whether those that were set aside spin for ever. */
    if (self->mode == EXPLORING && set_is_empty(set_minus(view->runnable, self->aside)))
        stop_exploring(self);

    unsigned choice =
        self->mode == EXPLORING ? explore(self, candidates, &node) : fair_choice(view);
    if (self->mode != REDUNDANT && view->threads[choice]->pending.ends_execution)
        take_exit(self, choice, node);
    else if (self->mode != REDUNDANT)
        begin_step(self, choice, node);
    return choice;
}

/* How many of the answers to a question about stores to try. */
static unsigned answers_worth_trying(struct exhaustive *self, const struct question *question)
{
    const struct spin *spin = &question->asker->spin;
    uint32_t retries = self->bounds.retries;

    /* Going behind the newest store is the same as running before it, unless it had to come first.
     * A bound may forbid that order. */
    bool can_run_before = self->bounds.reduce && !is_bounded(self) &&
                          !mt_sched_causality_forces(self->causality, question->newest_step);
    unsigned count = can_run_before ? question->count_from_newest : question->count;

    self->cuts |= question->clipped && !can_run_before ? CUT_BY_OLD_STORES : 0;
    if (count > 1 && (question->kind == QUESTION_SPURIOUS
                          ? self->spurious_failures >= retries
                          : spin->repeats >= (laps_to_explore(self, question->asker) ?: 1) ||
                                spin->collisions > retries)) {
        self->cuts |= CUT_BY_RETRIES;
        return 1;
    }
    return count;
}

static unsigned answer(struct strategy *strategy, const struct view *view,
                       const struct question *question)
{
    struct exhaustive *self = (struct exhaustive *)strategy;

    if (self->mode != EXPLORING)
        return 0;

    unsigned count =
        is_about_stores(question) ? answers_worth_trying(self, question) : question->count;
    if (count == 1)
        return 0;

    unsigned choice =
        visit(self, &(struct node){.digest = view->result->digest, .answers = count})->choice;
    self->spurious_failures += choice && question->kind == QUESTION_SPURIOUS;
    return choice;
}

static void end(struct strategy *strategy, const struct view *view)
{
    struct exhaustive *self = (struct exhaustive *)strategy;

    if (self->node || self->is_unsettled)
        settle_step(self);
    if (self->position < self->depth)
        fail_to_repeat(view);
}

struct strategy *mt_sched_exhaustive_strategy(const struct exhaustive_bounds *bounds)
{
    struct exhaustive *self =
        strategy_new(sizeof *self,
                     (struct strategy){
                         .begin = begin, .pick_thread = pick_thread, .answer = answer, .end = end});

    self->bounds = *bounds;
    if (!bounds->reduce || is_bounded(self))
        self->bounds.reduce_cas = self->bounds.reduce_exit = self->bounds.reduce_spins = false;
    return &self->base;
}

unsigned mt_sched_exhaustive_cuts(const struct strategy *exhaustive)
{
    return ((const struct exhaustive *)exhaustive)->cuts;
}

const struct loops *mt_sched_exhaustive_loops(const struct strategy *exhaustive)
{
    return &((const struct exhaustive *)exhaustive)->loops;
}
