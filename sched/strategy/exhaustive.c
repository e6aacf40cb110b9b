/* Depth-first search of every choice, one execution for each path.
 *
 * Without a preemption bound it reduces with source sets and sleep sets (Abdulla, Aronis, Jonsson
 * and Sagonas, 2014). Those are unsound under a bound, so there it uses bounded partial-order
 * reduction (Coons, Musuvathi and McKinley, 2013). */
#include "sched/base/hash.h"
#include "sched/core/laps.h"
#include "sched/strategy/causality.h"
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
};

struct exhaustive {
    struct strategy base;
    struct exhaustive_bounds bounds;
    unsigned cuts;
    uint64_t next_number; /* of an execution that would take a new path */
    uint32_t depth;       /* of the path */
    struct loops loops;

    /* The execution under way. */
    const struct view *view;
    uint32_t origin;   /* the steps that T0 took before we took charge */
    uint32_t position; /* on the path */
    enum {
        EXPLORING,
        CUT,      /* it finishes by the fair default, but its races still count */
        REDUNDANT /* it finishes only so that it frees its memory */
    } mode;
    struct thread_set asleep; /* whose next step, taken now, would only repeat an earlier path */
    uint64_t breadth, path_hash;
    unsigned last_thread, spurious_failures;
    struct node *latest_choice; /* of a thread */
    struct causality *causality;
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
    self->asleep = (struct thread_set){{0}};
    self->breadth = self->path_hash = 1;
    self->causality = NULL;
    self->latest_choice = NULL;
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

/* Leaves out threads that have spun enough, and cuts a path that has retried enough. */
static struct thread_set apply_retry_bound(struct exhaustive *self, struct thread_set options)
{
    const struct view *view = self->view;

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
    return set_is_empty(options) ? set_of(fair_choice(view)) : options;
}

static void fall_asleep(struct exhaustive *self, const struct node *node, unsigned choice)
{
    const struct view *view = self->view;

    if (node && self->bounds.reduce && !is_bounded(self))
        self->asleep = set_or(self->asleep, node->done);
    FOR_EACH_THREAD (id, &self->asleep)
        if (events_conflict(&view->threads[id]->pending, &view->threads[choice]->pending))
            set_remove(&self->asleep, id);
}

static unsigned explore(struct exhaustive *self, const struct thread_set *candidates,
                        struct node **place)
{
    const struct view *view = self->view;
    bool has_choice = set_count(candidates) > 1;
    const struct thread *looping = has_choice ? follow_loop(self, candidates) : NULL;
    unsigned choice = looping ? looping->id : fair_choice(view);

    if (looping && runs_to_its_end(self, looping)) {
        self->cuts |= CUT_BY_LAPS;
        *place = self->latest_choice;
        fall_asleep(self, NULL, choice);
        return choice;
    }

    struct thread_set options = has_choice ? apply_retry_bound(self, *candidates) : *candidates;
    struct thread_set awake = set_minus(options, self->asleep);

    if (self->mode == EXPLORING && set_is_empty(awake))
        self->mode = REDUNDANT;
    if (self->mode != EXPLORING)
        return choice;
    if (!set_has(&awake, choice))
        choice = set_next(&awake, 0);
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
        self->latest_choice = *place;
    }
    fall_asleep(self, *place, choice);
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

static void reverse_races(struct exhaustive *self, unsigned thread)
{
    const struct view *view = self->view;
    bool bounded = is_bounded(self);

    /* A semaphore's wait may be unable to go before the last post, yet able before the last wait.
     */
    const struct event *event = &view->threads[thread]->pending;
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

static void analyse(struct exhaustive *self, unsigned thread, struct node *node)
{
    const struct view *view = self->view;
    uint32_t step = view->result->steps - self->origin + 1;

    if (!self->causality) {
        self->causality = mt_sched_causality_new(view, EXHAUSTIVE_MAX_STEPS);
        self->places = arena_allocate((EXHAUSTIVE_MAX_STEPS + 1) * sizeof *self->places);
        self->last_thread = NO_THREAD;
    }
    bool goes_on = thread == self->last_thread && thread == view->continuing;
    self->places[step] =
        (struct step_place){node, goes_on ? self->places[step - 1].run_start : step};
    self->last_thread = thread;
    mt_sched_causality_add(self->causality, view->threads[thread]);
    if (self->position < self->depth) /* an earlier execution has seen these races */
        return;
    reverse_races(self, thread);

    /* This step ends the execution, so those that the others have pending will never be seen. */
    if (node && view->threads[thread]->pending.kind == STEP_GLOBAL)
        node->wanted = node->options;
}

static unsigned pick_thread(struct strategy *strategy, const struct view *view,
                            const struct thread_set *candidates)
{
    struct exhaustive *self = (struct exhaustive *)strategy;
    struct node *node = NULL;

    if (view->result->steps - self->origin >= EXHAUSTIVE_MAX_STEPS) {
        self->cuts |= self->mode == EXPLORING && view->thread_count > 1 ? CUT_BY_LENGTH : 0;
        self->mode = view->thread_count > 1 ? REDUNDANT : self->mode;
        return fair_choice(view);
    }

    unsigned choice =
        self->mode == EXPLORING ? explore(self, candidates, &node) : fair_choice(view);
    if (self->mode != REDUNDANT)
        analyse(self, choice, node);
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
    const struct exhaustive *self = (struct exhaustive *)strategy;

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
