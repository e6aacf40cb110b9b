#include "sched/program/kernel/company.h"

#include <signal.h>
#include <sys/time.h>
#include <unistd.h>

#include "sched/program/support/calls.h"
#include "sched/search/descriptors.h"
#include "sched/search/lead_in.h"

static bool has_company, has_timer;

static bool is_just_a_program(void)
{
    return mt_sched_running && is_in_lead_in(mt_sched_running) &&
           is_first_and_alone(mt_sched_running);
}

void mt_sched_only_in_lead_in(const char *call, struct position at)
{
    if (!is_just_a_program())
        mt_sched_refuse(call, at);
    has_company = true;
    mt_sched_running->execution->plan.settings.patience = UINT32_MAX;
}

bool mt_sched_has_company(void)
{
    return has_company && is_just_a_program();
}

void mt_sched_note_end_of_input(void)
{
    if (mt_sched_has_cut_input())
        mt_sched_running->execution->plan.result->omissions |= OMITS_STANDARD_INPUT;
}

/* ---- Timers ---- */

static bool is_handled(int signal)
{
    struct sigaction action;

    return REAL(sigaction)(signal, NULL, &action) == 0 && action.sa_handler != SIG_DFL;
}

/* An alarm with no handler is a watchdog, and a search gives it nothing to time. */
REPLACES unsigned alarm(unsigned seconds)
{
    if (mt_sched_running && !is_just_a_program() && !(seconds && is_handled(SIGALRM)))
        return 0;
    if (mt_sched_running && is_handled(SIGALRM))
        mt_sched_only_in_lead_in(__func__, CALLER);
    return REAL(alarm)(seconds);
}

REPLACES int timer_create(clockid_t clock, struct sigevent *event, timer_t *timer)
{
    if (mt_sched_running) {
        mt_sched_only_in_lead_in(__func__, CALLER);
        has_timer = true;
    }
    return REAL(timer_create)(clock, event, timer);
}

void mt_sched_check_timers(void)
{
    static const int signals[] = {
        [ITIMER_REAL] = SIGALRM, [ITIMER_VIRTUAL] = SIGVTALRM, [ITIMER_PROF] = SIGPROF};

    for (int which = ITIMER_REAL; which <= ITIMER_PROF; which++) {
        struct itimerval left;

        REAL(setitimer)(which, &(struct itimerval){{0}}, &left);
        has_timer |= timerisset(&left.it_value) && is_handled(signals[which]);
    }
    if (has_timer)
        mt_sched_give_up("The program starts a thread while it has a timer, which is not modelled");
}
