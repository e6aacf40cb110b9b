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
void mt_sched_exhaustive_stop(struct exhaustive *self)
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
        self->idling[self->idling_count].steps = self->idling[self->idling_count].state_count = 0;

    bool goes_on = thread == self->last_thread && thread == view->continuing;
    self->places[step] =
        (struct step_place){node, goes_on ? self->places[step - 1].run_start : step};
    self->last_thread = thread;
    self->is_unsettled = true;
    mt_sched_causality_add(self->causality, view->threads[thread]);
    mt_sched_idling_before_step(&self->idling[thread], view, view->threads[thread]);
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
    bool is_idle = mt_sched_idling_after_step(idling, self->view, thread) ||
                   (mt_sched_idling_only_polls(idling, thread) &&
                    mt_sched_loop_seems_endless(&self->loops, thread));

    if (self->position == self->depth)
        *sets_aside = is_idle && !in_shared_top(self);
    if (*sets_aside) {
        set_add(&self->aside, thread->id);
        self->spurious_failures -= self->spurious_failures && thread->spurious_failures;
    }
}

void mt_sched_exhaustive_settle_step(struct exhaustive *self)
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
void mt_sched_exhaustive_take_exit(struct exhaustive *self, unsigned thread, struct node *node)
{
    if (node)
        node->wanted = node->options;
    if (!self->bounds.reduce_exit) {
        mt_sched_exhaustive_begin_step(self, thread, node);
        reverse_races(self, thread, mt_sched_causality_settle(self->causality, false));
        mt_sched_causality_retract(self->causality);
    }
    mt_sched_exhaustive_stop(self);
}
