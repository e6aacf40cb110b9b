/* Depth-first search of every choice, one execution for each path.
 *
 * Without a preemption bound it reduces with source sets and sleep sets (Abdulla, Aronis, Jonsson
 * and Sagonas, 2014). Those are unsound under a bound, so there it uses bounded partial-order
 * reduction (Coons, Musuvathi and McKinley, 2013). */
#include "sched/core/hash.h"
#include "sched/strategy/causality.h"
#include "sched/strategy/strategies.h"

enum {
    MAX_NODES = 2 * EXHAUSTIVE_MAX_STEPS + MAX_DATA,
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
    bool started;
    uint32_t depth; /* of the path */

    /* The execution under way. */
    uint32_t position; /* on the path */
    enum {
        EXPLORING,
        CUT,      /* it finishes by the fair default, but its races still count */
        REDUNDANT /* it finishes only so that it frees its memory */
    } mode;
    struct thread_set asleep; /* whose next step, taken now, would only repeat an earlier path */
    uint64_t breadth, path_hash;
    unsigned last_thread;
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

static bool begin(struct strategy *strategy)
{
    struct exhaustive *self = (struct exhaustive *)strategy;

    while (self->depth && !advance_node(self, &self->nodes[self->depth - 1]))
        self->depth--;
    if (self->started && !self->depth)
        return false;
    self->started = true;
    self->position = 0;
    self->mode = EXPLORING;
    self->asleep = (struct thread_set){{0}};
    self->breadth = self->path_hash = 1;
    self->causality = NULL;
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

_Noreturn static void fail_to_repeat(void)
{
    mt_sched_fail_as(FAILURE_NONDETERMINISTIC, NOWHERE,
                     "Given the same choices as an earlier execution, this one went another way "
                     "by step %u.",
                     now.result->steps);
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
        fail_to_repeat();
    }
    descend(self, node);
    return node;
}

/* Leaves out threads that have spun enough, and cuts a path that has retried enough. */
static struct thread_set apply_retry_bound(struct exhaustive *self, struct thread_set options)
{
    FOR_EACH_THREAD (id, &options) {
        if (thread_at(id)->spin.collisions > self->bounds.retries) {
            self->mode = CUT;
            self->cuts |= CUT_BY_RETRIES;
        } else if (mt_sched_is_spinning(thread_at(id), self->bounds.retries)) {
            set_remove(&options, id);
            self->cuts |= CUT_BY_RETRIES;
        }
    }
    return set_is_empty(options) ? set_of(mt_sched_fair_choice()) : options;
}

static void fall_asleep(struct exhaustive *self, const struct node *node, unsigned choice)
{
    if (node && self->bounds.reduce && !is_bounded(self))
        self->asleep = set_or(self->asleep, node->done);
    FOR_EACH_THREAD (id, &self->asleep)
        if (events_conflict(&thread_at(id)->pending, &thread_at(choice)->pending))
            set_remove(&self->asleep, id);
}

static unsigned explore(struct exhaustive *self, const struct thread_set *candidates,
                        struct node **place)
{
    unsigned choice = mt_sched_fair_choice();
    bool has_choice = set_count(candidates) > 1;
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

        *place = visit(self, &(struct node){.digest = now.result->digest,
                                            .choice = choice,
                                            .continuing = now.continuing,
                                            .preemptions = now.result->preemptions,
                                            .options = options,
                                            .wanted = expand ? options : set_of(choice),
                                            .asleep = self->asleep});
        choice = (*place)->choice;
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
    bool bounded = is_bounded(self);

    /* A semaphore's wait may be unable to go before the last post, yet able before the last wait.
     */
    const struct event *event = &thread_at(thread)->pending;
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
    uint32_t step = now.result->steps + 1;

    if (!self->causality) {
        self->causality = mt_sched_causality_new(EXHAUSTIVE_MAX_STEPS);
        self->places = arena_allocate((EXHAUSTIVE_MAX_STEPS + 1) * sizeof *self->places);
        self->last_thread = NO_THREAD;
    }
    bool goes_on = thread == self->last_thread && thread == now.continuing;
    self->places[step] =
        (struct step_place){node, goes_on ? self->places[step - 1].run_start : step};
    self->last_thread = thread;
    mt_sched_causality_add(self->causality, thread_at(thread));
    if (self->position < self->depth) /* an earlier execution has seen these races */
        return;
    reverse_races(self, thread);

    /* This step ends the execution, so those that the others have pending will never be seen. */
    if (node && thread_at(thread)->pending.kind == STEP_GLOBAL)
        node->wanted = node->options;
}

static unsigned pick_thread(struct strategy *strategy, const struct thread_set *candidates)
{
    struct exhaustive *self = (struct exhaustive *)strategy;
    struct node *node = NULL;

    if (now.result->steps >= EXHAUSTIVE_MAX_STEPS) {
        self->cuts |= self->mode == EXPLORING && now.thread_count > 1 ? CUT_BY_LENGTH : 0;
        self->mode = now.thread_count > 1 ? REDUNDANT : self->mode;
        return mt_sched_fair_choice();
    }

    unsigned choice =
        self->mode == EXPLORING ? explore(self, candidates, &node) : mt_sched_fair_choice();
    if (self->mode != REDUNDANT)
        analyse(self, choice, node);
    return choice;
}

static unsigned answer(struct strategy *strategy, const struct question *question)
{
    struct exhaustive *self = (struct exhaustive *)strategy;

    if (self->mode != EXPLORING)
        return 0;
    if (question->kind == QUESTION_STORE) {
        /* Unless the latest store had to come first, another order of steps gives the same. A
         * bound may forbid that order. */
        if (self->bounds.reduce && !is_bounded(self) &&
            !mt_sched_causality_forces(self->causality, question->latest_step))
            return 0;
        if (now.current->spin.repeats >= (self->bounds.retries ?: 1) ||
            now.current->spin.collisions > self->bounds.retries) {
            self->cuts |= CUT_BY_RETRIES;
            return 0;
        }
        self->cuts |= question->clipped ? CUT_BY_OLD_STORES : 0;
    }
    return visit(self, &(struct node){.digest = now.result->digest, .answers = question->count})
        ->choice;
}

static void end(struct strategy *strategy)
{
    const struct exhaustive *self = (struct exhaustive *)strategy;

    if (self->position < self->depth)
        fail_to_repeat();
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
