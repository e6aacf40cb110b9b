#include "sched/search/lead_in.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "sched/base/libc.h"
#include "sched/core/threads.h"
#include "sched/files/surroundings.h"
#include "sched/search/conclude.h"
#include "sched/search/crashes.h"
#include "sched/search/debugger.h"
#include "sched/search/shared_memory.h"
#include "sched/search/signals.h"
#include "sched/strategy/strategies.h"

/* The third child of the first process is 3, and that one's second child 3002. */
enum {
    FORKS_A_NUMBER = 1000
};

static struct driver *driver;
static struct plan plan;
static struct process process;

const struct process *mt_sched_process(void)
{
    return &process;
}

static void count_fork(void)
{
    process.forks++;
}

static void become_child(void)
{
    process = (struct process){.number = process.number * FORKS_A_NUMBER + process.forks,
                               .first = process.first,
                               .own = REAL(getpid)()};
}

/* A stored schedule is for one process. Any others that the program has just run, once. */
static bool is_searched(void)
{
    return !driver->options->once &&
           (!driver->stored.path || process.number == driver->options->process);
}

/* From here on the process is the scheduler's. */
static void take_over(void)
{
    static struct options options; /* for the command that repeats a failure */

    options = *driver->options;
    options.process = process.number;
    driver->options = &options;
    fflush(stdout);
    fflush(stderr);
    mt_sched_surroundings_pause();
    mt_sched_descriptors_pause();
    mt_sched_shared_memory_pause();
    mt_sched_signals_pause();
}

static void pause_program(void)
{
    driver->search.subject->pausing();
    mt_sched_pause();
    driver->search.subject->resuming();
}

/* Alone, a thread has no spurious wake-ups, unless a stored schedule may ask for one here. */
static bool is_open(const struct question *question)
{
    const struct recording *recording = driver->stored.recording;

    if (question->kind == QUESTION_DATA)
        return true;
    if (!recording)
        return driver->stored.path;
    return recording->schedule.turns[0].answer &&
           recording->schedule.turns[0].steps == plan.result->steps;
}

static void before_choice(const struct question *question)
{
    if (is_searched() && (!question || is_open(question)))
        pause_program();
}

static void report_failure(void)
{
    mt_sched_running = NULL;
    take_over();

    enum exit_status status = mt_sched_conclude_lead_in(driver, &plan);
    if (mt_sched_is_being_debugged())
        REAL(raise)(SIGTRAP);
    mt_sched_exit(status);
}

/* A parent that forks may well be waiting to see its child die of that signal. */
static void report_crash(void)
{
    if (!is_programs_child())
        report_failure();
}

void mt_sched_before_exit(const struct thread *self)
{
    /* A stored schedule has yet to be compared with what happened. */
    if (is_in_lead_in(self) && driver->stored.path && is_searched())
        pause_program();
}

void mt_sched_end_lead_in(void)
{
    mt_sched_stop_checking();
    if (!is_searched() || process.number || process.forks)
        return;
    if (driver->options->any_given || REAL(isatty)(STDERR_FILENO)) {
        fflush(stdout);
        fputs("mt_sched: the program started no thread, so there was nothing to search.\n", stderr);
    }
}

void mt_sched_lead_in(struct driver *driving, bool pauses_before_main)
{
    driver = driving;
    mt_sched_surroundings_start(!driver->stored.path || strcmp(driver->stored.path, "-") != 0);
    process.first = process.own = REAL(getpid)();
    pthread_atfork(count_fork, NULL, become_child);
    mt_sched_shared_memory_start();
    mt_sched_descriptors_start();
    mt_sched_signals_start();

    /* All of it is private, since the program may fork. Its steps are traced, as they cannot be
     * taken again for a report. */
    plan = driver->search.plan;
    plan.strategy = mt_sched_fair_strategy();
    plan.result = mt_sched_map(sizeof *plan.result);
    plan.trace = mt_sched_map(sizeof *plan.trace);
    plan.trace->is_for_a_report = true;
    plan.trace->keeps_every_step = driver->options->shows == SHOW_ALL;
    plan.before_choice = before_choice;
    plan.on_failure = report_failure;
    plan.settings.break_step = (uint32_t)driver->options->break_step;
    if (!driver->options->once)
        plan.settings.max_steps = MOST_STEPS;

    mt_sched_prepare(&plan);
    if (pauses_before_main) {
        driver->search.subject->pausing();
    } else {
        mt_sched_catch_crashes();
        mt_sched_on_crash(report_crash);
        mt_sched_run();
    }
    take_over();
}
