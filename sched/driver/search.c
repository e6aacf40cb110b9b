#include "sched/driver/search.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "sched/core/sanitizers.h"
#include "sched/driver/crashes.h"

enum {
    TICKS_A_SECOND = 4,
    STEPS_BETWEEN_CLOCK_READS = 10000
};

static volatile struct {
    uint64_t runs, first_digest;
    bool exhausted, finished, executing;
} *shared;

double mt_sched_seconds(void)
{
    struct timespec time;

    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

/* ---- The child ---- */

static void flush_output(void)
{
    fflush(stdout);
    fflush(stderr);
}

static void check_repeats(const struct result *result)
{
    if (shared->runs == 1)
        shared->first_digest = result->digest;
    else if (result->digest != shared->first_digest)
        mt_sched_fail_as(FAILURE_NONDETERMINISTIC, NOWHERE,
                         "Two executions with the same schedule took different steps.");
}

static void check_leaks(void)
{
    if (__lsan_do_recoverable_leak_check && __lsan_do_recoverable_leak_check())
        mt_sched_fail_as(FAILURE_LEAK, NOWHERE,
                         "When all threads have ended, LeakSanitizer finds blocks that nothing "
                         "points to.");
}

static void run_executions(const struct search *search, double deadline)
{
    struct plan plan = search->plan;
    uint64_t steps = 0;

    plan.on_failure = flush_output;
    do {
        if (!plan.strategy->begin(plan.strategy)) {
            shared->exhausted = shared->finished = true;
            return;
        }
        if (search->max_runs && shared->runs == search->max_runs)
            break;
        shared->runs++;
        shared->executing = true;
        mt_sched_execute(&plan);
        shared->executing = false;
        if (search->must_repeat)
            check_repeats(plan.result);
        if (search->checks_leaks)
            check_leaks();
        if (plan.subject->one_per_process)
            return;
        steps += plan.result->steps;
    } while (steps < STEPS_BETWEEN_CLOCK_READS || (steps = 0, mt_sched_seconds() < deadline));
    shared->finished = true;
}

_Noreturn static void be_child(const struct search *search, int output, double deadline)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = SIG_DFL}, NULL);
    if (output >= 0) {
        dup2(output, STDOUT_FILENO);
        dup2(output, STDERR_FILENO);
    }
    run_executions(search, deadline);
    if (search->output != DISCARD_OUTPUT)
        flush_output();
    _exit(STATUS_PASSED);
}

/* ---- The parent ---- */

struct watch {
    const struct search *search;
    double start;
    bool on_terminal, shown;
    uint64_t activity;
    unsigned idle_ticks;
};

static volatile sig_atomic_t ticked;

static void tick(int signal)
{
    (void)signal;
    ticked = true;
}

static void set_ticks(bool on)
{
    struct timeval period = {0, on ? 1000000 / TICKS_A_SECOND : 0};

    /* No SA_RESTART: the tick is there to interrupt waitpid. */
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = tick}, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){period, period}, NULL);
}

/* Shows progress, and returns whether the child has gone too long without a step. */
static bool is_stuck(struct watch *watch)
{
    const struct search *search = watch->search;
    uint64_t activity = shared->runs << 32 | search->plan.result->steps;
    double seconds = mt_sched_seconds() - watch->start;

    ticked = false;
    if (watch->on_terminal && seconds >= 1) {
        fprintf(stderr, "\rmt_sched: %" PRIu64 " executions in %.0f s\033[K", shared->runs,
                seconds);
        watch->shown = true;
    }
    watch->idle_ticks = activity == watch->activity ? watch->idle_ticks + 1 : 0;
    watch->activity = activity;
    return search->stuck_seconds && watch->idle_ticks / TICKS_A_SECOND >= search->stuck_seconds;
}

static void supervise(struct watch *watch, pid_t child)
{
    struct result *result = watch->search->plan.result;
    int status = 0;

    for (bool gone = false; !gone;) {
        gone = waitpid(child, &status, 0) == child || errno != EINTR;
        if (ticked && is_stuck(watch) && !gone) {
            sigqueue(child, SIGKILL, (union sigval){0});
            mt_sched_failure_set(&result->failure, FAILURE_LIMIT, NOWHERE,
                                 "After step %u no step was taken for %u s: a thread loops or "
                                 "blocks out of the scheduler's sight. If it is only slow, "
                                 "raise stuck=.",
                                 result->steps, watch->search->stuck_seconds);
        }
    }
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL)
        mt_sched_failure_set(&result->failure, FAILURE_LIMIT, NOWHERE,
                             "The program was killed, perhaps for lack of memory.");
    else if (WIFSIGNALED(status))
        mt_sched_failure_set(&result->failure, FAILURE_SIGNAL, AT(NULL, WTERMSIG(status)),
                             "The program died of a signal: %s.", strsignal(WTERMSIG(status)));
    else if (shared->executing || WEXITSTATUS(status))
        mt_sched_failure_set(&result->failure, FAILURE_EXIT, AT(NULL, WEXITSTATUS(status)),
                             "The process exited with status %d in the middle of an execution.",
                             WEXITSTATUS(status));
}

static void run_children(const struct search *search, double start, double deadline)
{
    struct failure *failure = &search->plan.result->failure;
    struct watch watch = {search, start, search->shows_progress && isatty(STDERR_FILENO)};
    FILE *nowhere = search->output == DISCARD_OUTPUT ? fopen("/dev/null", "w") : NULL;
    int output = nowhere ? fileno(nowhere) : search->output;

    mt_sched_catch_crashes(search->output < 0);
    flush_output();
    set_ticks(true);
    while (!shared->finished && !failure->kind &&
           (!shared->runs || mt_sched_seconds() < deadline)) {
        pid_t child = (search->plan.subject->fork ?: fork)();

        if (child == 0)
            be_child(search, output, deadline);
        if (child < 0)
            mt_sched_failure_set(failure, FAILURE_LIMIT, NOWHERE, "Cannot fork: %s.",
                                 strerror(errno));
        else
            supervise(&watch, child);
    }
    set_ticks(false);
    if (watch.shown)
        fputs("\r\033[K", stderr);
    if (nowhere)
        fclose(nowhere);
}

struct tally mt_sched_search(const struct search *search)
{
    double start = mt_sched_seconds();
    double deadline = search->max_seconds > 0 ? start + search->max_seconds : __builtin_inf();

    shared = shared ?: mt_sched_map_shared(sizeof *shared);
    *shared = (__typeof__(*shared)){0};
    search->plan.result->failure.kind = FAILURE_NONE;
    if (search->in_this_process)
        run_executions(search, deadline);
    else
        run_children(search, start, deadline);
    return (struct tally){shared->runs, shared->exhausted, mt_sched_seconds() - start};
}
