#include "sched/core/hang.h"

#include "sched/core/execution.h"
#include "sched/core/names.h"

static bool is_blocked(unsigned id)
{
    return id != NO_THREAD && !thread_at(id)->finished && !set_has(&now.runnable, id);
}

static struct blame blame_of(unsigned id)
{
    return thread_at(id)->pending.guard->blame(thread_at(id));
}

static const char *place_of(unsigned id)
{
    const struct thread *thread = thread_at(id);

    return mt_sched_where(callers_position(thread, thread->pending.at));
}

static void describe_threads(void)
{
    for (unsigned id = 0; id < now.thread_count; id++) {
        if (set_has(&now.runnable, id)) {
            mt_sched_detail("T%u keeps running at %s", id, place_of(id));
        } else if (is_blocked(id)) {
            struct blame blame = blame_of(id);
            const char *held = blame.held_as == HELD_AS_NOTHING || blame.holder == NO_THREAD
                                   ? ""
                                   : mt_sched_format(", which T%u took at %s", blame.holder,
                                                     mt_sched_where(blame.taken_at));

            mt_sched_detail("T%u waits at %s for %s%s", id, place_of(id), blame.wanted, held);
        }
    }
}

/* Fails if the thread waits for something that its holder can never give back. */
static void blame_holder(unsigned id)
{
    struct blame blame = blame_of(id);

    if (blame.held_as == HELD_AS_NOTHING || blame.holder == NO_THREAD)
        return;
    if (blame.holder == id && blame.held_as == HELD_AS_POINTER)
        mt_sched_fail_as(FAILURE_MISUSE, NOWHERE,
                         "T%u waits at %s for %s, which it has itself held since %s.", id,
                         place_of(id), blame.wanted, mt_sched_where(blame.taken_at));
    if (thread_at(blame.holder)->finished)
        mt_sched_fail_as(FAILURE_NEVER_RELEASED, NOWHERE,
                         "T%u took %s at %s and ended without releasing it, so T%u is deadlocked.",
                         blame.holder, blame.wanted, mt_sched_where(blame.taken_at), id);
    if (set_has(&now.runnable, blame.holder) &&
        thread_at(id)->last_step <= now.progress.checkpoint_step)
        mt_sched_fail_as(FAILURE_NEVER_RELEASED, NOWHERE,
                         "T%u took %s at %s and spins without releasing it, while T%u waits.",
                         blame.holder, blame.wanted, mt_sched_where(blame.taken_at), id);
}

/* Fails if the thread is one of a circle that waits for each other. */
static void blame_circle(unsigned first)
{
    unsigned id = first;

    for (unsigned length = 0; length < now.thread_count && is_blocked(id); length++) {
        id = blame_of(id).holder;
        if (id != first)
            continue;

        const char *circle = "";
        do {
            struct blame blame = blame_of(id);
            const char *held = blame.held_as == HELD_AS_NOTHING
                                   ? ""
                                   : mt_sched_format(", held by T%u", blame.holder);

            circle = mt_sched_format("%s%sT%u waits for %s%s", circle, *circle ? "; " : "", id,
                                     blame.wanted, held);
            id = blame.holder;
        } while (id != first);
        mt_sched_fail_as(FAILURE_DEADLOCK, NOWHERE, "%s.", circle);
    }
}

/* The threads that spin or wait are often just victims, so look for a cause first. */
static void blame_root_cause(void)
{
    describe_threads();
    for (unsigned id = 0; id < now.thread_count; id++)
        if (is_blocked(id))
            blame_holder(id);
    for (unsigned id = 0; id < now.thread_count; id++)
        blame_circle(id);
}

void mt_sched_fail_blocked(void)
{
    unsigned id = 0;

    blame_root_cause();
    while (!is_blocked(id))
        id++;
    while (is_blocked(blame_of(id).holder)) /* there is no circle, so this ends */
        id = blame_of(id).holder;
    mt_sched_fail_as(FAILURE_DEADLOCK, NOWHERE,
                     "T%u waits at %s for %s, and no thread is left that could end the wait.", id,
                     place_of(id), blame_of(id).wanted);
}

void mt_sched_fail_livelock(uint32_t steps)
{
    const char *spinners = "";

    blame_root_cause();
    FOR_EACH_THREAD (id, &now.runnable)
        spinners = mt_sched_format("%s%sT%u", spinners, *spinners ? ", " : "", id);
    mt_sched_fail_as(FAILURE_LIVELOCK, NOWHERE,
                     "An endless spin: %.200s got nowhere in %u steps of a fair schedule.",
                     spinners, steps);
}

void mt_sched_fail_too_long(void)
{
    describe_threads();
    mt_sched_fail_as(FAILURE_LIMIT, NOWHERE,
                     "An execution was not over after %u steps, nor shown to hang. If its work "
                     "is finite, raise the step limit with steps=.",
                     now.result->steps);
}
