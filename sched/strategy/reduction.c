/* What the exhaustive search learns from each step that it takes. */
#include "sched/strategy/exhaustive.h"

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

    /* A wait that others open and close, as a semaphore's or a retry, may be unable to go before
     * the step that last opened it, yet able before the one that had closed it. */
    bool direct = !bounded && !(event->guard && (event->kind == STEP_SYNC || event->retry));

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

/* For steps that may never be taken as they stand. They race all the same, but for one that comes
 * after a futile step. */
static void race_blocked_steps(struct exhaustive *self, unsigned futile)
{
    const struct view *view = self->view;

    for (unsigned id = 0; self->causality && id < view->thread_count; id++) {
        if (view->threads[id]->finished || set_has(&view->runnable, id) || id == futile)
            continue;
        mt_sched_causality_add(self->causality, view->threads[id]);
        reverse_races(self, id, mt_sched_causality_settle(self->causality, (struct outcome){0}));
        mt_sched_causality_retract(self->causality);
    }
}

static void stop(struct exhaustive *self, unsigned futile)
{
    race_blocked_steps(self, futile);
    self->mode = REDUNDANT;
}

void mt_sched_exhaustive_stop(struct exhaustive *self)
{
    stop(self, NO_THREAD);
}

/* ---- A step: what it does is known only when it is over ---- */

void mt_sched_exhaustive_begin_step(struct exhaustive *self, unsigned thread, struct node *node)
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
        forget_idling(&self->idling[self->idling_count]);

    /* It may interrupt a thread, whose pending step is then put off and seems to follow from it.
     * Earlier on the path, another execution has seen to that. */
    if (view->threads[thread]->pending.kind == STEP_GLOBAL && self->position == self->depth) {
        race_blocked_steps(self, NO_THREAD);
        if (node)
            node->wanted = set_or(node->options, node->exits);
    }

    bool goes_on = thread == self->last_thread && thread == view->continuing;
    self->places[step] =
        (struct step_place){node, goes_on ? self->places[step - 1].run_start : step};
    self->last_thread = thread;
    self->is_unsettled = true;
    self->answers = 0;
    mt_sched_causality_add(self->causality, view->threads[thread]);
    mt_sched_idling_before_step(&self->idling[thread], view, view->threads[thread]);
}

static struct outcome outcome_of(const struct exhaustive *self, const struct thread *thread,
                                 bool only_read)
{
    const struct causality *causality = self->causality;
    struct outcome outcome = {only_read, thread->last_glance == thread->last_step};

    if (causality->steps[causality->count].event.is_arrival && self->bounds.reduce_barriers) {
        outcome.arrival = thread->arrival;
        outcome.last_arrival_matters = self->last_arrival_matters;
    }
    return outcome;
}

static void update_sleepers(struct exhaustive *self, const struct event *taken,
                            struct outcome outcome)
{
    const struct node *node = self->node;

    /* An arrival makes a difference to another if it ends the round, or leaves that one to end it.
     * Shards learn at different times whether the latter matters. */
    bool lets_arrivals_sleep =
        outcome.arrival.missing > (outcome.last_arrival_matters || self->bounds.shard_count > 1);

    if (node && self->bounds.reduce && !is_bounded(self)) {
        self->asleep = set_or(self->asleep, node->done);
        self->readers = set_minus(set_or(self->readers, node->done), node->writers);
    }
    FOR_EACH_THREAD (id, &self->asleep) {
        struct event pending = self->view->threads[id]->pending;

        if (set_has(&self->readers, id))
            pending.kind = STEP_LOAD;
        if (events_conflict(&pending, taken) && !(pending.is_arrival && lets_arrivals_sleep)) {
            set_remove(&self->asleep, id);
            set_remove(&self->readers, id);
        }
    }
}

/* ---- Futile steps ----
 *
 * A step is futile if it ends a lap or an attempt that the execution could as well do without. The
 * search then treats its thread as blocked there: it finds the step's races, drops the execution,
 * and lets the thread sleep until another step conflicts with that one. Since the step is really
 * taken once, any failure of its own is still found. */

/* What a stack holds may differ between executions and between shards, so a step is judged only
 * when it is new, and never in the top that shards share. */
static bool is_judged(const struct exhaustive *self)
{
    return self->mode == EXPLORING && self->position == self->depth && !in_shared_top(self);
}

static uint32_t undone_since(const struct exhaustive *self, const struct thread *thread)
{
    const struct retry *retry = thread->finished ? NULL : thread->pending.retry;

    return self->bounds.reduce_retries && retry ? retry->undone_since : 0;
}

static bool ends_an_idle_lap(struct exhaustive *self, const struct thread *thread)
{
    struct idling *idling = &self->idling[thread->id];

    if (undone_since(self, thread) == thread->last_step)
        return true;
    return self->bounds.reduce_spins &&
           (mt_sched_idling_after_step(idling, self->view, thread, self->atomics_may_race) ||
            (mt_sched_idling_only_polls(idling, thread) &&
             mt_sched_loop_seems_endless(&self->loops, thread)));
}

static bool follows_futile_attempts(struct exhaustive *self, const struct thread *thread)
{
    if (undone_since(self, thread))
        mt_sched_attempts_add(&self->attempts, self->causality, undone_since(self, thread));
    return is_judged(self) && mt_sched_attempts_were_futile(&self->attempts, self->causality);
}

void mt_sched_exhaustive_settle_step(struct exhaustive *self)
{
    struct node *node = self->node;
    const struct thread *thread = self->view->threads[node ? node->choice : self->last_thread];
    bool only_read = false, is_futile = false;

    /* If it is another shard's, we do not see what its other answers do. */
    if (self->is_unsettled && self->mode != REDUNDANT) {
        is_futile = ends_an_idle_lap(self, thread) && is_judged(self);
        only_read = (self->bounds.reduce_cas && update_failed(thread)) ||
                    (is_futile && self->idling[thread->id].kind == STEP_UPDATE);

        struct outcome outcome = outcome_of(self, thread, only_read);
        const struct event *event = mt_sched_causality_settle(self->causality, outcome);
        if (self->position == self->depth) /* or else an earlier execution has seen these races */
            reverse_races(self, thread->id, event);
        update_sleepers(self, event, outcome);
        if (thread->kin && self->symmetry)
            mt_sched_symmetry_note_step(self->symmetry, self->causality, self->answers);
        if (!is_futile && follows_futile_attempts(self, thread)) {
            if (self->view->has_weak_memory)
                self->view->omit(OMITS_UNDONE_ATTEMPTS);
            is_futile = true;
        }
    }
    if (!is_futile && self->spurious_failures > self->bounds.retries) {
        self->cuts |= CUT_BY_RETRIES;
        self->mode = REDUNDANT;
    }
    if (node && !only_read)
        set_add(&node->writers, node->choice);
    if (is_futile)
        stop(self, thread->id);
    else if (node)
        node->bore_fruit = true;
    self->is_unsettled = false;
    self->node = NULL;
}

/* The steps that others have pending will never be seen, so each is tried first. */
void mt_sched_exhaustive_take_exit(struct exhaustive *self, unsigned thread, struct node *node)
{
    if (node) {
        node->wanted = node->options;
        set_add(&node->writers, thread);
    }
    self->node = NULL;
    if (!self->bounds.reduce_exit) {
        mt_sched_exhaustive_begin_step(self, thread, node);
        reverse_races(self, thread,
                      mt_sched_causality_settle(self->causality, (struct outcome){0}));
        mt_sched_causality_retract(self->causality);
    }
    mt_sched_exhaustive_stop(self);
}
