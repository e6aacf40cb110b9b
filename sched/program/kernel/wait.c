/* A real thread can be delayed for any time. So a wait with a deadline may time out whatever the
 * others are doing, and a sleep orders nothing: both only let the others go first. */
#include "sched/program/kernel/wait.h"

#include <errno.h>

#include "sched/sync/sync.h"

#define YEAR (INT64_C(365) * 24 * 3600 * SECOND)
#define LONGEST_SHORT_WAIT (4 * SECOND)
#define LONGEST_WAIT (10 * YEAR)

enum {
    CHANCES_IN_A_LONG_WAIT = 200
};

static const struct wait *waits[MAX_THREADS];

static bool is_ready(const struct wait *wait, struct thread *waiter)
{
    return wait->guard && wait->guard->is_open(waiter);
}

/* ---- With no deadline, or one that nobody would live to see ---- */

static bool can_end(struct thread *waiter)
{
    return is_ready(waits[waiter->id], waiter);
}

static struct blame blame(const struct thread *waiter)
{
    const struct wait *wait = waits[waiter->id];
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
                                                    .size = kind == STEP_RETRY,
                                                    .address = wait->object,
                                                    .at = wait->at,
                                                    .guard = guard,
                                                    .subject = wait->subject});
}

static int block(const struct wait *wait)
{
    static const struct guard guard = {.is_open = can_end, .blame = blame};

    waits[mt_sched_running->id] = wait;
    if (wait->attempt) {
        wait->attempt(wait, &guard);
    } else {
        step(wait, STEP_RESUME, &guard);
        TRACE_STEP(mt_sched_running, "wakes");
    }
    return 0;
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

int mt_sched_wait(const struct wait *wait)
{
    if (wait->deadline == NO_DEADLINE ||
        (wait->deadline - mt_sched_now() > LONGEST_WAIT && has_rules(2)))
        return block(wait);

    unsigned chances = chances_before(wait->deadline);
    if (wait->attempt && wait->attempt(wait, NULL))
        return 0;
    if (wait->deadline == AT_ONCE)
        return EBUSY;
    for (; chances; chances--)
        if (look_again(wait))
            return 0;
    if (is_bad_deadline(wait->deadline))
        return EINVAL;
    if (wait->guard)
        TRACE_ROW(mt_sched_running, ROW_NOTE, wait->at, "times out");
    mt_sched_advance_to(wait->deadline);
    return ETIMEDOUT;
}
