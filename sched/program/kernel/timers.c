/* Timers that send a signal. They are real in the lead-in. After it a program may make one, as a
 * probe, but not arm it. */
#include "sched/program/kernel/timers.h"

#include <signal.h>
#include <sys/time.h>
#include <unistd.h>

#include "sched/program/kernel/clocks.h"
#include "sched/program/kernel/company.h"
#include "sched/program/kernel/interruptions.h"
#include "sched/program/kernel/numbered.h"
#include "sched/program/support/calls.h"

static struct armed_timer {
    struct armed_timer *older;
    timer_t timer;
    bool is_deleted;
} *armed;

static bool is_handled(int signal)
{
    struct sigaction action;

    return REAL(sigaction)(signal, NULL, &action) == 0 && action.sa_handler != SIG_DFL;
}

/* An alarm with no handler is a watchdog, and a search gives it nothing to time. */
REPLACES unsigned alarm(unsigned seconds)
{
    if (!mt_sched_signals_are_real() && !(seconds && is_handled(SIGALRM)))
        return 0;
    if (mt_sched_running && is_handled(SIGALRM))
        mt_sched_only_in_lead_in(__func__, CALLER);
    return REAL(alarm)(seconds);
}

OLD_CALLS(BY_NUMBER(alarm))

REPLACES int timer_create(clockid_t clock, struct sigevent *event, timer_t *timer)
{
    static uintptr_t count;

    if (mt_sched_signals_are_real())
        return REAL(timer_create)(clock, event, timer);
    if (mt_sched_deadline_at(clock, &(struct timespec){0}) == BAD_CLOCK)
        return with_errno(EINVAL);
    *timer = (timer_t)++count;
    return 0;
}

REPLACES int timer_delete(timer_t timer)
{
    for (struct armed_timer *each = armed; each; each = each->older)
        each->is_deleted |= each->timer == timer;
    return mt_sched_signals_are_real() ? REAL(timer_delete)(timer) : 0;
}

REPLACES int timer_gettime(timer_t timer, struct itimerspec *left)
{
    *left = (struct itimerspec){{0}};
    return mt_sched_signals_are_real() ? REAL(timer_gettime)(timer, left) : 0;
}

static bool is_armed(const struct itimerspec *setting)
{
    return setting->it_value.tv_sec || setting->it_value.tv_nsec;
}

REPLACES int timer_settime(timer_t timer, int flags, const struct itimerspec *setting,
                           struct itimerspec *left)
{
    if (mt_sched_running && is_armed(setting)) {
        struct armed_timer *record = arena_allocate(sizeof *record);

        mt_sched_only_in_lead_in(__func__, CALLER);
        *record = (struct armed_timer){armed, timer};
        armed = record;
    }
    if (mt_sched_signals_are_real())
        return REAL(timer_settime)(timer, flags, setting, left);
    return left ? timer_gettime(timer, left) : 0;
}

/* The kernel's own timers are real ones at any time, so all that may be done is to disarm them. */
static long set_kernels_timer(const char *call, bool arms, long number, long a, long b, long c,
                              long d)
{
    if (mt_sched_running && (arms || mt_sched_is_just_a_program()))
        mt_sched_only_in_lead_in(call, CALLER);
    return REAL(syscall)(number, a, b, c, d);
}

BY_NUMBER_IS(timer_settime, set_kernels_timer("syscall(SYS_timer_settime)", c &&is_armed((void *)c),
                                              SYS_timer_settime, a, b, c, d))

REPLACES int setitimer(__itimer_which_t which, const struct itimerval *setting,
                       struct itimerval *left)
{
    return (int)FORWARD(set_kernels_timer(__func__, setting && timerisset(&setting->it_value),
                                          SYS_setitimer, which, (long)setting, (long)left, 0));
}
BY_NUMBER(setitimer)

void mt_sched_check_timers(void)
{
    static const int signals[] = {
        [ITIMER_REAL] = SIGALRM, [ITIMER_VIRTUAL] = SIGVTALRM, [ITIMER_PROF] = SIGPROF};
    bool has_timer = false;

    for (int which = ITIMER_REAL; which <= ITIMER_PROF; which++) {
        struct itimerval left;

        REAL(setitimer)(which, &(struct itimerval){{0}}, &left);
        has_timer |= timerisset(&left.it_value) && is_handled(signals[which]);
    }
    for (; armed; armed = armed->older) {
        struct itimerspec left;

        has_timer |=
            !armed->is_deleted && REAL(timer_gettime)(armed->timer, &left) == 0 && is_armed(&left);
    }
    if (has_timer)
        mt_sched_give_up("The program starts a thread while it has a timer, which is not modelled");
}
