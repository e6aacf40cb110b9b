/* A real thread can be delayed for any time. So a wait with a deadline may time out whatever the
 * others are doing, and a sleep orders nothing: both only let the others go first. */
#include "sched/program/kernel/wait.h"

#include <errno.h>

#include "sched/program/kernel/interruptions.h"
#include "sched/sync/sync.h"

#define YEAR (INT64_C(365) * 24 * 3600 * SECOND)
#define LONGEST_SHORT_WAIT (4 * SECOND)
#define LONGEST_WAIT (10 * YEAR)

enum {
    CHANCES_IN_A_LONG_WAIT = 200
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

/* ---- With no deadline, or one that nobody would live to see ---- */

static bool can_end(struct thread *waiter)
{
    return is_ready(task_of(waiter)->wait, waiter) || error_of_cut(waiter);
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

    if (wait->attempt)
        return wait->attempt(wait, &guard) ? 0 : error_of_cut(mt_sched_running);
    step(wait, STEP_RESUME, &guard);
    TRACE_STEP(mt_sched_running, "wakes");
    return is_ready(wait, mt_sched_running) ? 0 : error_of_cut(mt_sched_running);
}

/* ---- With a deadline ---- */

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
    if (wait->deadline < 0)
        return wait->deadline == AT_ONCE ? EBUSY : EINVAL;
    if (wait->guard)
        TRACE_ROW(self, ROW_NOTE, wait->at, "times out");
    mt_sched_advance_to(wait->deadline);
    return ETIMEDOUT;
}

/* ---- Either ---- */

static int wait_as(struct task *task, const struct wait *wait)
{
    task->wait = wait;
    task->was_interrupted = false;
    if (wait->mask) {
        task->blocked = signals_in(wait->mask);
        mt_sched_take_interruptions();
    }
    if (wait->deadline == NO_DEADLINE ||
        (wait->deadline - mt_sched_now() > LONGEST_WAIT && has_rules(2)))
        return block(wait);
    return give_chances(wait);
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

    int error = wait_as(task, wait);
    task->wait = NULL;
    task->blocked = blocked;
    if (wait->mask)
        mt_sched_take_interruptions();
    if (error == ECANCELED && wait->ends_by & ENDS_BY_CANCEL)
        mt_sched_cancellation_point();
    return error;
}
