#include "sched/strategy/loops.h"

#include <time.h>

#include "sched/base/libc.h"
#include "sched/core/laps.h"

/* A back-off can make a lap take as long as it likes, with no step in it to count. Only the choice
 * of what to search depends on this clock: a schedule, once made, does not. */
#define SECONDS_FOR_ANY_LOOP 0.25
#define SECONDS_FOR_EACH_STEP 0.5e-6

enum {
    UNTIMED_LAPS = 4
};

bool mt_sched_loop_seems_endless(const struct loops *loops, const struct thread *thread)
{
    for (unsigned i = 0; thread->spin.loop.laps && i < loops->endless_count; i++)
        if (loops->endless[i].name == thread->spin.loop.name)
            return true;
    return false;
}

const struct thread *mt_sched_loop_to_follow(const struct view *view,
                                             const struct thread_set *candidates)
{
    const struct thread *thread = view->threads[view->last];
    const struct loop *loop = &thread->spin.loop;

    if (!loop->laps || !loop->goes_on)
        return NULL;
    return set_has(candidates, thread->id) ? thread : NULL;
}

static double processor_seconds(void)
{
    struct timespec time;

    REAL(clock_gettime)(CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static bool is_too_slow(struct loops *loops, const struct view *view, const struct loop *loop)
{
    bool goes_on = loops->followed_step + 1 == view->result->steps;

    if (loop->laps < UNTIMED_LAPS)
        return false;
    loops->followed_step = view->result->steps;
    if (!goes_on)
        loops->followed_since = processor_seconds();

    /* The clock costs a system call, so read it at every step only once steps are long. */
    if (!goes_on || (loop->laps % UNTIMED_LAPS && loop->unbroken_steps < UNMERGED_STEPS))
        return false;
    return processor_seconds() - loops->followed_since >
           SECONDS_FOR_ANY_LOOP + SECONDS_FOR_EACH_STEP * loop->unbroken_steps;
}

bool mt_sched_loop_give_up(struct loops *loops, const struct view *view,
                           const struct thread *thread)
{
    const struct loop *loop = &thread->spin.loop;

    if (loop->unbroken_steps < settings_of(thread)->patience && !is_too_slow(loops, view, loop))
        return false;
    if (loops->endless_count == MOST_ENDLESS_LOOPS)
        view->reject(FAILURE_LIMIT, "The program has too many loops that seem endless.");
    loops->endless[loops->endless_count++] =
        (struct endless_loop){loop->name, callers_position(thread, thread->pending.at), loop->laps};
    loops->followed_step = 0;
    return true;
}
