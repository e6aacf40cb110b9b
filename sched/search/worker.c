#include "sched/search/worker.h"

#include <fcntl.h>
#include <stdio.h>
#include <sys/eventfd.h>
#include <time.h>
#include <unistd.h>

#include "sched/base/libc.h"
#include "sched/base/sanitizers.h"
#include "sched/core/threads.h"
#include "sched/search/rewind.h"
#include "sched/search/shared_memory.h"

enum {
    STEPS_BETWEEN_CLOCK_READS = 10000
};

double mt_sched_seconds(void)
{
    struct timespec time;

    REAL(clock_gettime)(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

void mt_sched_ring(int bell)
{
    REAL(eventfd_write)(bell, 1);
}

bool mt_sched_hear(int bell)
{
    return REAL(eventfd_read)(bell, &(eventfd_t){0}) == 0;
}

static void flush_output(void)
{
    fflush(stdout);
    fflush(stderr);
}

static struct descriptor_bounds direct_output(const struct search *search)
{
    int output = search->output;

    if (search->in_this_process)
        output = REAL(dup)(STDERR_FILENO);
    else if (output == DISCARD_OUTPUT)
        output = REAL(open)("/dev/null", O_RDWR);
    if (search->subject->is_program)
        return mt_sched_descriptors_resume(output);
    if (output >= 0 && !search->in_this_process) {
        REAL(dup2)(output, STDOUT_FILENO);
        REAL(dup2)(output, STDERR_FILENO);
    }
    return (struct descriptor_bounds){0};
}

static void check_passed_execution(const struct search *search, struct job *job)
{
    const struct result *result = job->plan.result;

    job->omissions |= result->omissions;
    if (job->runs == 1)
        job->first_digest = result->digest;
    if (search->must_repeat && result->digest != job->first_digest)
        FAIL(FAILURE_NONDETERMINISTIC, NOWHERE,
             "Two executions with the same schedule took different steps.");
    if (search->learns_switch_points && result->new_site_count)
        FAIL(FAILURE_LIMIT, NOWHERE, "A race was let pass where there is no switch point yet.");
    if (search->checks_leaks && __lsan_do_recoverable_leak_check &&
        __lsan_do_recoverable_leak_check())
        FAIL(FAILURE_LEAK, NOWHERE,
             "When all threads have ended, LeakSanitizer finds blocks that nothing points to.");
}

/* The jobs take the executions in turn. */
static uint64_t next_index(const struct search *search, const struct job *job)
{
    return job->runs * (search->job_count ?: 1) + job->index;
}

static bool has_runs_left(const struct search *search, const struct job *job)
{
    return !search->max_runs || next_index(search, job) < search->max_runs;
}

/* Sets job->finished if there is no more to do. */
static void run_one(const struct search *search, struct job *job)
{
    struct plan *plan = &job->plan;

    plan->on_failure = flush_output;

    const struct view *view =
        search->subject->is_program ? mt_sched_hand_over(plan) : mt_sched_prepare(plan);

    job->exhausted = !plan->strategy->begin(plan->strategy, view,
                                            search->first_number + next_index(search, job));
    job->finished = job->exhausted || !has_runs_left(search, job);
    if (job->finished)
        return;
    job->runs++;
    job->executing = true;
    mt_sched_run();
    job->executing = false;
    check_passed_execution(search, job);
    job->finished = !search->may_run_out && !has_runs_left(search, job);
}

static void run_until_done(const struct search *search, struct job *job,
                           const struct rewind *rewind)
{
    for (uint64_t steps = 0; run_one(search, job), !job->finished;) {
        /* A step of a program can hide any amount of work, so there always look. */
        steps += job->plan.result->steps;
        if (rewind || steps >= STEPS_BETWEEN_CLOCK_READS) {
            steps = 0;
            if (mt_sched_seconds() >= job->deadline)
                return;
        }
        if (rewind)
            mt_sched_rewind(rewind);
    }
}

_Noreturn static void run_on_demand(const struct search *search, struct job *job,
                                    const struct rewind *rewind)
{
    for (;;) {
        run_one(search, job);
        mt_sched_ring(search->bells->passed);
        mt_sched_rewind(rewind);
        while (!mt_sched_hear(search->bells->go))
            continue;
    }
}

void mt_sched_work(const struct search *search, struct job *job)
{
    bool is_program = search->subject->is_program;
    bool runs_once =
        is_program && (job->isolation == FORKS || (search->max_runs == 1 && !search->bells));
    struct descriptor_bounds descriptors = direct_output(search);
    struct rewind rewind;

    mt_sched_shared_memory_restore();
    if (is_program && !runs_once)
        mt_sched_rewind_prepare(&rewind, descriptors, job->isolation, &job->stopped_by);

    if (runs_once)
        run_one(search, job);
    else if (search->bells)
        run_on_demand(search, job, &rewind);
    else
        run_until_done(search, job, is_program ? &rewind : NULL);
    if (search->output != DISCARD_OUTPUT)
        flush_output();
}
