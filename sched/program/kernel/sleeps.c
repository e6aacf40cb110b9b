/* The ways to sleep: waits for nothing but a deadline. */
#include <sched.h>
#include <unistd.h>

#include "sched/program/kernel/company.h"
#include "sched/program/kernel/numbered.h"
#include "sched/program/kernel/wait.h"
#include "sched/program/support/modules.h"
#include "sched/sync/sync.h"

REPLACES int clock_nanosleep(clockid_t clock, int flags, const struct timespec *time,
                             struct timespec *left)
{
    struct position at = CALLER;

    PASS_IF_OUTSIDE(clock_nanosleep, clock, flags, time, left);

    int64_t end = mt_sched_deadline_at(clock, time);
    if (is_bad_deadline(end) || time->tv_sec < 0 || clock == CLOCK_THREAD_CPUTIME_ID)
        return EINVAL;
    if ((clock == CLOCK_PROCESS_CPUTIME_ID || clock < 0) && has_rules(2))
        mt_sched_refuse("clock_nanosleep on a clock of processor time", at);
    if (!(flags & TIMER_ABSTIME))
        end = mt_sched_deadline_after(time);
    if (mt_sched_has_company() && end > mt_sched_now()) {
        struct timespec interval = timespec_of(end - mt_sched_now());

        if (REAL(nanosleep)(&interval, left) != 0)
            return EINTR;
    }

    int error = mt_sched_wait(
        &(struct wait){.deadline = end, .at = at, .ends_by = ENDS_BY_HANDLER | ENDS_BY_CANCEL});
    if (error == EINTR && left && !(flags & TIMER_ABSTIME))
        *left = timespec_of(end > mt_sched_now() ? end - mt_sched_now() : 0);
    return error == EINTR ? EINTR : 0;
}

REPLACES int nanosleep(const struct timespec *time, struct timespec *left)
{
    return with_errno(FORWARD(clock_nanosleep(CLOCK_REALTIME, 0, time, left)));
}

REPLACES int usleep(useconds_t microseconds)
{
    struct timespec time = timespec_of(microseconds * MICROSECOND);

    return FORWARD(nanosleep(&time, NULL));
}

REPLACES unsigned sleep(unsigned seconds)
{
    struct timespec left = {0};

    FORWARD(nanosleep(&(struct timespec){seconds, 0}, &left));
    return (unsigned)left.tv_sec;
}

REPLACES int sched_yield(void)
{
    struct position at = CALLER;

    PASS_IF_OUTSIDE(sched_yield);

    /* A library may spin unseen for long between two yields, so a search cannot afford to follow
     * its loop to the end. With no frame to examine, that loop counts as one of the scheduler's
     * own. */
    if (!is_programs_call(at) && has_rules(3))
        mt_sched_running->spin.entry_frame = NULL;
    mt_sched_thread_yield(mt_sched_running, at);
    return 0;
}

BY_NUMBER_IS(clock_nanosleep, with_errno(clock_nanosleep((int)a, (int)b, (void *)c, (void *)d)))
BY_NUMBER(nanosleep)
BY_NUMBER(sched_yield)
