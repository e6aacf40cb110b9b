#include "sched/sync/hang.h"

#include "sched/core/failure.h"

static bool is_blocked(const struct view *view, unsigned id)
{
    return id != NO_THREAD && !view->threads[id]->finished && !set_has(&view->runnable, id);
}

static struct blame blame_of(const struct view *view, unsigned id)
{
    return view->threads[id]->pending.guard->blame(view->threads[id]);
}

static struct term place_of(const struct view *view, unsigned id)
{
    const struct thread *thread = view->threads[id];

    return HERE(id, callers_position(thread, thread->pending.at));
}

static struct term place_taken(struct blame blame)
{
    return PAST(blame.holder, blame.taken_at, "took", mt_sched_phrase_subject(blame.wanted));
}

void mt_sched_describe_threads(const struct view *view)
{
    for (unsigned id = 0; id < view->thread_count; id++) {
        if (set_has(&view->runnable, id) && !view->threads[id]->last_step) {
            DETAIL("T{} has yet to start", id);
        } else if (set_has(&view->runnable, id)) {
            DETAIL("T{} keeps running at {}", id, place_of(view, id));
        } else if (is_blocked(view, id)) {
            struct blame blame = blame_of(view, id);
            const struct phrase *held =
                blame.held_as == HELD_AS_NOTHING || blame.holder == NO_THREAD
                    ? NULL
                    : PHRASE(", which T{} took at {}", blame.holder, place_taken(blame));

            DETAIL("T{} waits at {} for {}{}", id, place_of(view, id), blame.wanted, held);
        }
    }
}

/* Fails if the thread waits for something that its holder can never give back. */
static void blame_holder(const struct execution *execution, unsigned id)
{
    const struct view *view = &execution->view;
    struct blame blame = blame_of(view, id);

    if (blame.held_as == HELD_AS_NOTHING || blame.holder == NO_THREAD)
        return;
    if (blame.holder == id && blame.held_as == HELD_AS_POINTER)
        FAIL(FAILURE_MISUSE, NOWHERE, "T{} waits at {} for {}, which it has itself held since {}.",
             id, place_of(view, id), blame.wanted, place_taken(blame));
    if (view->threads[blame.holder]->finished)
        FAIL(FAILURE_NEVER_RELEASED, NOWHERE,
             "T{} took {} at {} and ended without releasing it, so T{} is deadlocked.",
             blame.holder, blame.wanted, place_taken(blame), id);
    if (set_has(&view->runnable, blame.holder) &&
        view->threads[id]->last_step <= execution->progress.checkpoint_step)
        FAIL(FAILURE_NEVER_RELEASED, NOWHERE,
             "T{} took {} at {} and spins without releasing it, while T{} waits.", blame.holder,
             blame.wanted, place_taken(blame), id);
}

/* Fails if the thread is one of a circle that waits for each other. */
static void blame_circle(const struct view *view, unsigned first)
{
    unsigned id = first;

    for (unsigned length = 0; length < view->thread_count && is_blocked(view, id); length++) {
        id = blame_of(view, id).holder;
        if (id != first)
            continue;

        const struct phrase *circle = NULL;
        do {
            struct blame blame = blame_of(view, id);
            const struct phrase *held =
                blame.held_as == HELD_AS_NOTHING ? NULL : PHRASE(", held by T{}", blame.holder);

            circle = PHRASE("{}{}T{} waits for {}{}", circle, circle ? "; " : "", id, blame.wanted,
                            held);
            id = blame.holder;
        } while (id != first);
        FAIL(FAILURE_DEADLOCK, NOWHERE, "{}.", circle);
    }
}

/* The threads that spin or wait are often just victims, so look for a cause first. */
static void blame_root_cause(const struct execution *execution)
{
    const struct view *view = &execution->view;

    mt_sched_describe_threads(view);
    for (unsigned id = 0; id < view->thread_count; id++)
        if (is_blocked(view, id))
            blame_holder(execution, id);
    for (unsigned id = 0; id < view->thread_count; id++)
        blame_circle(view, id);
}

_Noreturn static void fail_blocked(const struct view *view)
{
    unsigned id = 0;

    while (!is_blocked(view, id))
        id++;
    while (is_blocked(view, blame_of(view, id).holder)) /* there is no circle, so this ends */
        id = blame_of(view, id).holder;
    FAIL(FAILURE_DEADLOCK, NOWHERE,
         "T{} waits at {} for {}, and no thread is left that could end the wait.", id,
         place_of(view, id), blame_of(view, id).wanted);
}

_Noreturn static void fail_livelock(const struct view *view, uint32_t steps)
{
    const char *spinners = "";

    FOR_EACH_THREAD (id, &view->runnable)
        spinners = mt_sched_format("%.200s%sT%u", spinners, *spinners ? ", " : "", id);
    FAIL(FAILURE_LIVELOCK, NOWHERE,
         "An endless spin: {} got nowhere in {} steps of a fair schedule.", spinners, steps);
}

void mt_sched_fail_hang(const struct execution *execution, enum hang hang)
{
    const struct view *view = &execution->view;

    if (hang != HANG_TOO_LONG)
        blame_root_cause(execution);
    if (hang == HANG_BLOCKED)
        fail_blocked(view);
    if (hang == HANG_LIVELOCK)
        fail_livelock(view, view->result->steps - execution->progress.checkpoint_step);
    mt_sched_describe_threads(view);
    FAIL(FAILURE_LIMIT, NOWHERE,
         "An execution was not over after {} steps, nor shown to hang. If its work "
         "is finite, raise the step limit with steps=.",
         view->result->steps);
}
