/* A real thread can be delayed for any time. So a wait with a deadline may time out whatever the
 * others are doing, and a sleep orders nothing: both only let the others go first. With
 * sleeps=exact they block, as any wait does, until there is nothing else to do. */
#include "sched/program/kernel/wait.h"

#include <errno.h>

#include "sched/program/kernel/interruptions.h"
#include "sched/sync/sync.h"

#define YEAR (INT64_C(365) * 24 * 3600 * SECOND)
#define LONGEST_SHORT_WAIT (4 * SECOND)
#define LONGEST_WAIT (10 * YEAR)

enum {
    CHANCES_IN_A_LONG_WAIT = 200,
    LAPS_TO_A_SURE_PROOF = 3,         /* any sooner, it depends on the junk on the stack */
    MOST_STEPS_IN_AN_INSTANT = 100000 /* or a thread that never waits would stop the clock */
};

static bool is_ready(const struct wait *wait, struct thread *waiter)
{
    return wait->guard && wait->guard->is_open(waiter);
}

static int error_of_cut(const struct thread *waiter)
{
    const struct task *task = task_of(waiter);

    if (task->wait->ends_by & (ENDS_BY_CANCEL | TELLS_OF_CANCEL) && is_due_to_cancel(waiter))
        return ECANCELED;
    return task->wait->ends_by & ENDS_BY_HANDLER && task->was_interrupted ? EINTR : 0;
}

bool mt_sched_is_cut_short(const struct thread *waiter)
{
    return error_of_cut(waiter);
}

bool mt_sched_should_restart(int error, int64_t deadline)
{
    return error == EINTR && deadline == NO_DEADLINE && task_of(mt_sched_running)->restarts;
}

/* ---- When it is time ---- */

/* Nobody would live to see a deadline that is years off. */
static bool has_deadline(const struct wait *wait)
{
    return wait->deadline != NO_DEADLINE &&
           (wait->deadline - mt_sched_now() <= LONGEST_WAIT || !has_rules(2));
}

static uint64_t all_steps(const struct thread *thread)
{
    return steps_so_far(thread) + thread->execution->plan.result->merged_steps;
}

/* In those steps: when time last moved on, or the first deadline was last set. */
static uint64_t time_moved_at;

/* Whether the thread can do nothing before the time, or only spin. */
static bool is_idle_until(struct thread *thread, int64_t time)
{
    const struct wait *wait = task_of(thread)->wait;
    uint32_t enabled_by = thread->enabled_by; /* which a guard may set */
    bool is_idle = false;

    if (thread->finished)
        return true;
    if (thread->interrupt)
        return false;
    if (wait && wait->deadline != AT_ONCE)
        is_idle = !is_ready(wait, thread) && !error_of_cut(thread) &&
                  (!has_deadline(wait) || wait->deadline >= time);
    else if (thread->pending.guard)
        is_idle = !thread->pending.guard->is_open(thread);
    thread->enabled_by = enabled_by;
    return is_idle || (!thread->pending.guard && thread_is_spinning(thread, LAPS_TO_A_SURE_PROOF) &&
                       thread->spin.loop.proof != LAP_UNPROVEN && (!wait || wait->deadline < 0));
}

static bool is_first_deadline(const struct view *view, int64_t deadline)
{
    for (unsigned id = 0; id < view->thread_count; id++) {
        const struct wait *wait = mt_sched_tasks[id].wait;

        if (wait && wait->deadline > 0 && wait->deadline < deadline)
            return false;
    }
    return true;
}

static bool is_time(const struct thread *waiter, int64_t deadline)
{
    const struct view *view = &waiter->execution->view;

    if (deadline <= mt_sched_now())
        return true;
    if (all_steps(waiter) - time_moved_at > MOST_STEPS_IN_AN_INSTANT)
        return is_first_deadline(view, deadline);
    for (unsigned id = 0; id < view->thread_count; id++)
        if (id != waiter->id && !is_idle_until(view->threads[id], deadline))
            return false;
    return true;
}

static int time_out(const struct wait *wait)
{
    struct thread *self = mt_sched_running;

    if (wait->guard)
        TRACE_ROW(self, ROW_NOTE, wait->at, "times out");
    mt_sched_advance_to(wait->deadline);
    time_moved_at = all_steps(self);
    return ETIMEDOUT;
}

/* ---- Blocking ---- */

static bool can_end(struct thread *waiter)
{
    const struct wait *wait = task_of(waiter)->wait;
    bool ready = is_ready(wait, waiter);

    if (!error_of_cut(waiter) && !(has_deadline(wait) && is_time(waiter, wait->deadline)))
        return ready;

    /* It needs no one step now, and how or whether it ends may depend on any. */
    waiter->enabled_by = 0;
    if (waiter->pending.kind == STEP_RESUME && has_rules(3))
        waiter->pending.kind = STEP_GLOBAL;
    return true;
}

static struct blame blame(const struct thread *waiter)
{
    const struct wait *wait = task_of(waiter)->wait;
    struct blame blame = wait->guard ? wait->guard->blame(waiter)
                                     : (struct blame){PHRASE("the end of a sleep"), NO_THREAD};

    if (wait->deadline > 0)
        blame.wanted = PHRASE("{} (its deadline is {} years off: is that by the right clock?)",
                              blame.wanted, (wait->deadline - mt_sched_now()) / YEAR);
    return blame;
}

static void step(const struct wait *wait, enum step_kind kind, const struct guard *guard)
{
    mt_sched_step(mt_sched_running, &(struct event){.kind = (uint8_t)kind,
                                                    .size = kind == STEP_RETRY && wait->object,
                                                    .address = wait->object,
                                                    .at = wait->at,
                                                    .guard = guard,
                                                    .subject = wait->subject});
}

static int block(const struct wait *wait)
{
    static const struct guard guard = {.is_open = can_end, .blame = blame};

    if (!wait->attempt) {
        step(wait, STEP_RESUME, &guard);
        TRACE_STEP(mt_sched_running, "wakes");
    }
    if (wait->attempt ? wait->attempt(wait, &guard) : is_ready(wait, mt_sched_running))
        return 0;
    return error_of_cut(mt_sched_running) ?: time_out(wait);
}

/* ---- Only letting the others go first ---- */

/* A long wait is most likely a watchdog's, which must not end while the others are still at work.
 */
static unsigned chances_before(int64_t deadline)
{
    return deadline - mt_sched_now() > LONGEST_SHORT_WAIT ? CHANCES_IN_A_LONG_WAIT : 1;
}

static bool look_again(const struct wait *wait)
{
    struct thread *self = mt_sched_running;

    if (!wait->guard) {
        mt_sched_thread_yield(self, wait->at);
        return false;
    }
    mt_sched_backs_off(self, true);
    step(wait, STEP_RETRY, NULL);
    TRACE_STEP(self, "waits a while");
    return wait->attempt ? wait->attempt(wait, NULL) : is_ready(wait, self);
}

static int give_chances(const struct wait *wait)
{
    struct thread *self = mt_sched_running;
    unsigned chances = chances_before(wait->deadline);

    if (wait->attempt && wait->attempt(wait, NULL))
        return 0;
    for (; chances && wait->deadline != AT_ONCE && !error_of_cut(self); chances--)
        if (look_again(wait))
            return 0;
    if (error_of_cut(self))
        return error_of_cut(self);
    if (wait->deadline == AT_ONCE && wait->attempt && self->pending.kind == STEP_SYNC)
        self->last_failure = self->last_step;
    if (wait->deadline < 0)
        return wait->deadline == AT_ONCE ? EBUSY : EINVAL;

    struct result *result = self->execution->plan.result;
    if (!result->overtaken.line && !is_time(self, wait->deadline))
        result->overtaken = wait->at;
    return time_out(wait);
}

/* ---- Either ---- */

static int wait_as(struct thread *self, const struct wait *wait)
{
    struct task *task = task_of(self);

    if (wait->deadline > 0 && is_first_deadline(&self->execution->view, wait->deadline))
        time_moved_at = all_steps(self);
    task->wait = wait;
    task->was_interrupted = false;
    if (wait->mask) {
        task->blocked = signals_in(wait->mask);
        mt_sched_take_interruptions();
    }
    if (!has_deadline(wait))
        return block(wait);
    if (!settings_of(self)->exact_sleeps || wait->deadline <= mt_sched_now())
        return give_chances(wait);
    if (!is_first_and_alone(self))
        self->execution->plan.result->omissions |= OMITS_OVERTAKEN_SLEEPS;
    return block(wait);
}

int mt_sched_wait(const struct wait *wait)
{
    struct thread *self = mt_sched_running;
    struct task *task = task_of(self);
    signal_set blocked = task->blocked;

    /* A handler that runs just before the call does not end it, which loses many a wake-up. A wait
     * with a guard and no attempt has had such a step, in which it joined a queue. */
    if (mt_sched_has_handlers && wait->ends_by & ENDS_BY_HANDLER &&
        (wait->attempt || !wait->guard) && has_rules(2)) {
        step(wait, STEP_RESUME, NULL);
        TRACE_STEP(self, "begins to wait");
    }

    int error = wait_as(self, wait);
    task->wait = NULL;
    task->blocked = blocked;
    if (wait->mask)
        mt_sched_take_interruptions();
    if (error == ECANCELED && wait->ends_by & ENDS_BY_CANCEL)
        mt_sched_cancellation_point();
    return error;
}
