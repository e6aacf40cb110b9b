/* Depth-first search of every choice, one execution for each path.
 *
 * Without a preemption bound it reduces with source sets and sleep sets (Abdulla, Aronis, Jonsson
 * and Sagonas, 2014). Those are unsound under a bound, so there it uses bounded partial-order
 * reduction (Coons, Musuvathi and McKinley, 2013). */
#include "sched/strategy/exhaustive.h"

#include "sched/base/hash.h"
#include "sched/core/laps.h"

/* ---- From one path to the next ---- */

static bool advance_node(struct exhaustive *self, struct node *node)
{
    if (node->is_probe && self->cuts & CUT_BY_RETRIES)
        return false;
    if (node->answers)
        return ++node->choice < node->answers;

    set_add(&node->done, node->choice);

    struct thread_set tried = set_or(node->done, node->asleep);
    if (self->bounds.reduce_symmetry && !set_is_empty(node->twins.followers)) {
        if (!set_is_empty(set_and(node->wanted, node->twins.followers)))
            node->wanted = set_or(node->wanted, node->twins.leaders);
        tried = set_or(tried, node->twins.followers);
        self->has_skipped_twins = true;
    }

    struct thread_set left = set_minus(node->wanted, tried);
    if (set_is_empty(left) && !node->bore_fruit) { /* those tried so far were as good as blocked */
        left = set_minus(node->options, tried);
        if (set_count(&node->exits) > 1) /* a fair finish comes to a lone one */
            left = set_or(left, set_minus(node->exits, tried));
    }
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
    self->position = self->spurious_failures = self->spurious_wake_ups = 0;
    self->mode = EXPLORING;
    self->asleep = self->readers = self->proven = (struct thread_set){{0}};
    self->is_unsettled = false;
    self->breadth = self->path_hash = 1;
    self->causality = NULL;
    self->symmetry = NULL;
    self->attempts.count = 0;
    self->latest_choice = self->node = NULL;
    self->loops.followed_step = 0;
    return true;
}

/* What has been searched so far rests on something that has turned out to be false. */
static void start_again(struct exhaustive *self)
{
    self->next_number = self->depth = self->position = self->cuts = 0;
    self->mode = REDUNDANT;
}

/* ---- Sharding: every shard expands the top of the tree in full, and takes its share below ---- */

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

/* A proof may come a lap sooner or later, with the junk on a stack. So a path keeps to the proofs
 * that it first had, and the top that shards share does without them. */
static void note_proof(struct exhaustive *self)
{
    const struct view *view = self->view;
    const struct loop *loop = &view->threads[view->last]->spin.loop;
    bool *had_proof = &self->had_proof[view->result->steps - self->origin];

    if (self->position == self->depth)
        *had_proof =
            loop->proof == LAP_IN_CALL || (loop->proof != LAP_UNPROVEN && !in_shared_top(self));
    if (*had_proof)
        set_add(&self->proven, view->last);
    else
        set_remove(&self->proven, view->last);
}

/* Whether the thread's loop, if it is in one, is shown or taken not to end by itself. Shards learn
 * at different times, and must agree on the top. */
static bool only_waits(const struct exhaustive *self, const struct thread *thread)
{
    const struct loop *loop = &thread->spin.loop;

    if (!loop->laps || set_has(&self->proven, thread->id))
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
    start_again(self);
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

/* An exit only cuts short what others do, so no failure needs it to go before them. Returns those
 * that it has held back. */
static struct thread_set put_exits_last(const struct exhaustive *self, struct thread_set *options)
{
    struct thread_set exits = {{0}}, none = exits;

    FOR_EACH_THREAD (id, options)
        if (self->bounds.reduce_exit && self->view->threads[id]->pending.ends_execution)
            set_add(&exits, id);

    struct thread_set others = set_minus(*options, exits);
    if (set_is_empty(exits) || set_is_empty(others))
        return none;
    if (set_count(&exits) > 1 && set_is_empty(set_minus(others, self->asleep))) {
        *options = exits;
        return none;
    }
    *options = others;
    return exits;
}

/* Shards may find out at different times that twins differ, so none counts on another's mirror
 * image: not in the top, and not for a twin that sleeps. */
static struct twins rank_twins(struct exhaustive *self, struct thread_set options)
{
    if (!self->bounds.reduce_symmetry)
        return (struct twins){0};
    FOR_EACH_THREAD (id, &options)
        if (!self->symmetry && self->view->threads[id]->kin)
            self->symmetry = mt_sched_symmetry_new();
    if (!self->symmetry || in_shared_top(self))
        return (struct twins){0};
    if (self->bounds.shard_count > 1)
        options = set_minus(options, self->asleep);
    return mt_sched_symmetry_rank(self->symmetry, self->view, &options);
}

static unsigned explore(struct exhaustive *self, const struct thread_set *candidates,
                        struct node **place)
{
    note_proof(self);

    const struct view *view = self->view;
    struct thread_set options = *candidates, exits = {{0}};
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

    if (has_choice) {
        options = apply_retry_bound(self, options);
        exits = put_exits_last(self, &options);
    }

    struct twins twins = rank_twins(self, options);
    struct thread_set awake = set_minus(options, set_or(self->asleep, twins.followers));

    if (self->mode == EXPLORING && set_is_empty(awake))
        mt_sched_exhaustive_stop(self);
    if (self->mode != EXPLORING)
        return choice;
    if (!set_has(&awake, choice))
        choice = fairest_of(view, awake);
    if (has_choice && self->symmetry && !in_shared_top(self)) {
        unsigned laggard = mt_sched_symmetry_laggard(self->symmetry, view, &awake);

        choice = laggard == NO_THREAD ? choice : laggard;
    }
    if (has_choice) {
        bool expand = !self->bounds.reduce || in_shared_top(self);

        *place = visit(self, &(struct node){.digest = view->result->digest,
                                            .choice = choice,
                                            .continuing = view->continuing,
                                            .preemptions = view->result->preemptions,
                                            .twins = twins,
                                            .options = options,
                                            .exits = exits,
                                            .wanted = expand ? options : set_of(choice),
                                            .asleep = self->asleep});
        choice = (*place)->choice;
        self->latest_choice = self->node = *place;
    }
    return choice;
}

static unsigned pick_thread(struct strategy *strategy, const struct view *view,
                            const struct thread_set *candidates)
{
    struct exhaustive *self = (struct exhaustive *)strategy;
    struct node *node = NULL;

    if (self->node || self->is_unsettled)
        mt_sched_exhaustive_settle_step(self);
    if (view->result->steps - self->origin >= EXHAUSTIVE_MAX_STEPS) {
        self->cuts |= self->mode == EXPLORING && view->thread_count > 1 ? CUT_BY_LENGTH : 0;
        self->mode = view->thread_count > 1 ? REDUNDANT : self->mode;
        return fair_choice(view);
    }

    unsigned choice =
        self->mode == EXPLORING ? explore(self, candidates, &node) : fair_choice(view);
    if (self->mode != REDUNDANT && view->threads[choice]->pending.ends_execution)
        mt_sched_exhaustive_take_exit(self, choice, node);
    else if (self->mode != REDUNDANT)
        mt_sched_exhaustive_begin_step(self, choice, node);
    return choice;
}

/* One spurious failure past the bound is tried, as the bound has cut nothing if that is futile. */
static bool is_probe(const struct exhaustive *self, const struct question *question)
{
    return question->kind == QUESTION_SPURIOUS && self->bounds.reduce_spins &&
           self->bounds.retries && self->spurious_failures == self->bounds.retries;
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
                          ? self->spurious_failures >= retries && !is_probe(self, question)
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

    if (question->is_spurious_wake_up && self->spurious_wake_ups >= (self->bounds.retries ?: 1)) {
        self->cuts |= CUT_BY_RETRIES;
        return 0;
    }

    unsigned count =
        is_about_stores(question) ? answers_worth_trying(self, question) : question->count;
    if (count == 1)
        return 0;

    struct node fresh = {
        .digest = view->result->digest, .answers = count, .is_probe = is_probe(self, question)};
    unsigned choice = visit(self, &fresh)->choice;
    self->answers = hash_mix(self->answers + 1, choice);
    self->spurious_failures += choice && question->kind == QUESTION_SPURIOUS;
    self->spurious_wake_ups += choice && question->is_spurious_wake_up;
    return choice;
}

/* Three reductions take the program to be blind to something, until an execution shows otherwise.
 */
static void review_reductions(struct exhaustive *self, const struct result *result)
{
    bool drops_symmetry = self->bounds.reduce_symmetry && result->tells_twins_apart;
    bool orders_arrivals =
        self->bounds.reduce_barriers && result->last_arrival_matters && !self->last_arrival_matters;
    bool keeps_laps = self->bounds.reduce_spins && result->had_near_race && !self->atomics_may_race;

    self->bounds.reduce_symmetry &= !drops_symmetry;
    self->last_arrival_matters |= orders_arrivals;
    self->atomics_may_race |= keeps_laps;
    if ((drops_symmetry && self->has_skipped_twins) || orders_arrivals || keeps_laps)
        start_again(self);
    else if (self->symmetry && self->bounds.reduce_symmetry)
        self->view->omit(OMITS_DIFFERENCES_OF_TWINS);
    if (self->bounds.reduce && result->watches_time && result->skips_time)
        self->view->omit(OMITS_PASSING_OF_TIME);
}

static void end(struct strategy *strategy, const struct view *view)
{
    struct exhaustive *self = (struct exhaustive *)strategy;

    if (self->node || self->is_unsettled)
        mt_sched_exhaustive_settle_step(self);
    if (self->position < self->depth)
        fail_to_repeat(view);
    review_reductions(self, view->result);
}

struct strategy *mt_sched_exhaustive_strategy(const struct exhaustive_bounds *bounds)
{
    struct exhaustive *self =
        strategy_new(sizeof *self,
                     (struct strategy){
                         .begin = begin, .pick_thread = pick_thread, .answer = answer, .end = end});

    self->bounds = *bounds;
    if (!bounds->reduce || is_bounded(self))
        self->bounds = (struct exhaustive_bounds){.preemptions = bounds->preemptions,
                                                  .retries = bounds->retries,
                                                  .reduce = bounds->reduce,
                                                  .shard = bounds->shard,
                                                  .shard_count = bounds->shard_count};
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
