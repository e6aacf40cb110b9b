/* The supervisor: starts workers, watches them, and makes sense of how they end. */
#include "sched/search/search.h"

#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sched/base/libc.h"
#include "sched/base/pages.h"
#include "sched/core/failure.h"
#include "sched/files/options.h"
#include "sched/search/crashes.h"
#include "sched/search/shared_memory.h"
#include "sched/search/signals.h"

enum {
    TICK_MILLISECONDS = 250,
    SECONDS_TO_ANSWER = 3,
    SECONDS_FOR_LAST_WORDS = 60
};

struct supervisor {
    const struct search *search;
    unsigned job_count;
    double start;
    bool on_terminal, shown;
    struct watch {
        pid_t worker; /* or 0 */
        uint64_t activity;
        double active_at;
        bool was_asked;
    } watches[MAX_JOBS];
    struct pollfd endings[MAX_JOBS + 1]; /* and then the bell */
};

static struct supervisor supervisor;
static struct job *jobs;
static enum isolation isolation;
static struct lasting_call forced_forks;

const char *mt_sched_changed_file(void)
{
    return *forced_forks.path ? forced_forks.path : NULL;
}

bool mt_sched_forks_each_execution(const struct subject *subject)
{
    return subject->is_program && isolation == FORKS;
}

static uint64_t count_runs(const struct supervisor *self)
{
    uint64_t runs = 0;

    for (unsigned i = 0; i < self->job_count; i++)
        runs += jobs[i].runs;
    return runs;
}

static void clear_progress(struct supervisor *self)
{
    if (self->shown)
        fputs("\r\033[K", stderr);
    self->shown = false;
}

/* ---- Starting a worker ---- */

/* A program's own fork handlers are not for us to run. */
static pid_t fork_worker(const struct subject *subject)
{
    return subject->is_program ? (pid_t)REAL(syscall)(SYS_clone, SIGCHLD, 0, 0, 0, 0)
                               : REAL(fork)();
}

/* A descriptor that becomes readable when the process ends, or -1 on an old kernel. */
static int watch_for_end(pid_t process)
{
#ifdef SYS_pidfd_open
    return (int)REAL(syscall)(SYS_pidfd_open, process, 0);
#else
    return -1;
#endif
}

static void start_worker(struct supervisor *self, struct job *job)
{
    const struct search *search = self->search;

    job->isolation = isolation;
    job->stopped_by = (struct lasting_call){isolation};

    pid_t worker = fork_worker(search->subject);

    if (worker == 0) {
        REAL(prctl)(PR_SET_PDEATHSIG, SIGKILL);
        mt_sched_signals_resume();
        mt_sched_on_crash(search->output < 0 ? mt_sched_exit_at_once : mt_sched_flush_last_words);
        mt_sched_work(search, job);
        mt_sched_exit(STATUS_PASSED);
    }
    if (worker < 0)
        mt_sched_give_up("cannot fork: %s", strerror(errno));
    self->watches[job->index] = (struct watch){worker, .active_at = mt_sched_seconds()};
    self->endings[job->index] = (struct pollfd){watch_for_end(worker), POLLIN};
}

/* ---- How it ended ---- */

/* The next worker takes the abandoned execution from its start, with more isolation. */
static void isolate_more(struct supervisor *self, struct job *job)
{
    const struct lasting_call *call = &job->stopped_by;

    if (call->needs == FORKS && isolation != FORKS) {
        forced_forks = *call;
        clear_progress(self);
        fprintf(stderr, "mt_sched: %s %s%s, so each execution takes a fork, which is slower.\n",
                call->is_lacking ? "this system has no" : "the program calls", call->text,
                call->is_lacking ? "" : ", whose effect cannot be undone");
    }
    isolation = call->needs > isolation ? call->needs : isolation;
    job->runs -= job->executing;
    job->executing = false;
}

static void judge_ending(struct supervisor *self, struct job *job, int status)
{
    struct failure *failure = &job->plan.result->failure;
    int signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;

    if (signal == SIGSYS && self->search->subject->is_program && job->isolation != FORKS)
        job->stopped_by =
            (struct lasting_call){job->isolation == RESTORES_MEMORY ? RESTORES_DESCRIPTORS : FORKS,
                                  .text = "the system with SIGSYS blocked"};

    if (job->stopped_by.needs > job->isolation && !failure->kind)
        isolate_more(self, job);
    else if (signal == SIGKILL)
        mt_sched_failure_set(failure, FAILURE_LIMIT, NOWHERE,
                             "The program was killed, perhaps for lack of memory.");
    else if (signal)
        mt_sched_failure_set(failure, FAILURE_SIGNAL, AT(NULL, signal),
                             "The program died of a signal: %s.", strsignal(signal));
    else if (job->executing || WEXITSTATUS(status))
        mt_sched_failure_set(failure, FAILURE_EXIT, AT(NULL, WEXITSTATUS(status)),
                             "The process exited with status %d in the middle of an execution.",
                             WEXITSTATUS(status));
}

/* Returns whether the worker has ended, and then its status. */
static bool reap(struct supervisor *self, unsigned index, bool kills, int *status)
{
    pid_t worker = self->watches[index].worker, reaped;

    if (kills)
        REAL(kill)(worker, SIGKILL);
    do
        reaped = REAL(waitpid)(worker, status, kills ? 0 : WNOHANG);
    while (reaped < 0 && errno == EINTR);
    if (reaped < 0)
        mt_sched_give_up("cannot wait for a worker: %s", strerror(errno));
    if (reaped) {
        REAL(close)(self->endings[index].fd);
        self->endings[index].fd = -1;
        self->watches[index].worker = 0;
    }
    return reaped;
}

/* ---- Watching ---- */

/* A worker that takes no step is first asked where it is, and killed only if it does not say. */
static bool is_stuck(struct supervisor *self, const struct job *job)
{
    const struct search *search = self->search;
    const struct result *result = job->plan.result;
    struct watch *watch = &self->watches[job->index];
    uint64_t activity = (job->runs << 32 | result->steps) + result->merged_steps;
    double patience = search->stuck_seconds;

    if (activity != watch->activity)
        *watch = (struct watch){watch->worker, activity, mt_sched_seconds()};
    if (!patience)
        return false;
    if (result->steps && result->steps == search->stuck_after_step)
        patience = 0.5;

    double overdue = mt_sched_seconds() - watch->active_at - patience;
    if (result->failure.kind) /* reading a large program's debug information takes a while */
        return overdue >= SECONDS_FOR_LAST_WORDS;
    if (overdue >= 0 && !watch->was_asked) {
        mt_sched_ask_where_stuck(watch->worker, search->stuck_seconds);
        watch->was_asked = true;
    }
    return overdue >= SECONDS_TO_ANSWER;
}

/* Workers that would write to the same files, or the same memory, run one at a time. */
static bool must_wait_its_turn(const struct supervisor *self)
{
    if (!mt_sched_changed_file() && !mt_sched_may_overwrite_files() &&
        !mt_sched_has_shared_memory())
        return false;
    for (unsigned i = 0; i < self->job_count; i++)
        if (self->watches[i].worker)
            return true;
    return false;
}

/* Returns whether the job goes on. If not, it is done or has failed. */
static bool tend(struct supervisor *self, struct job *job)
{
    struct result *result = job->plan.result;
    int status;

    if (self->watches[job->index].worker) {
        if (self->endings[self->job_count].revents && mt_sched_hear(self->search->bells->passed))
            return false;

        bool stuck = is_stuck(self, job);

        if (!reap(self, job->index, stuck, &status))
            return true;
        if (stuck)
            mt_sched_failure_set(&result->failure, FAILURE_LIMIT, NOWHERE,
                                 "After step %u no step was taken for %u s: a thread loops or "
                                 "blocks out of the scheduler's sight. If it is only slow, "
                                 "raise stuck=.",
                                 result->steps, self->search->stuck_seconds);
        judge_ending(self, job, status);
    }
    if (job->finished || result->failure.kind || (job->runs && mt_sched_seconds() >= job->deadline))
        return false;
    if (!must_wait_its_turn(self))
        start_worker(self, job);
    return true;
}

static void wait_for_news(struct supervisor *self)
{
    double seconds = self->search->before.seconds + mt_sched_seconds() - self->start;
    int milliseconds = TICK_MILLISECONDS;

    if (self->on_terminal && seconds >= 1) {
        fprintf(stderr, "\rmt_sched: %" PRIu64 " executions in %.0f s\033[K",
                self->search->before.runs + count_runs(self), seconds);
        self->shown = true;
    }
    bool is_idle = true; /* a job that waited its turn can start now */
    for (unsigned i = 0; i < self->job_count; i++) {
        is_idle &= !self->watches[i].worker;
        if (self->watches[i].worker && self->endings[i].fd < 0)
            milliseconds = 1;
    }
    if (is_idle)
        return;
    REAL(poll)(self->endings, self->job_count + 1, milliseconds);
}

static bool must_stop(const struct supervisor *self)
{
    return mt_sched_is_interrupted() ||
           (self->search->cutoff && mt_sched_seconds() >= self->search->cutoff);
}

/* Returns the job that failed, or NULL. */
static const struct job *supervise(struct supervisor *self)
{
    for (; !must_stop(self); wait_for_news(self)) {
        bool at_work = false;

        for (struct job *job = jobs; job < jobs + self->job_count; job++) {
            if (tend(self, job))
                at_work = true;
            else if (job->plan.result->failure.kind)
                return job;
        }
        if (!at_work)
            break;
    }
    return NULL;
}

static void run_workers(struct supervisor *self)
{
    struct result *result = self->search->plan.result;
    int status;

    mt_sched_catch_crashes();
    fflush(stdout);
    fflush(stderr);

    const struct bells *bells = self->search->bells;
    self->endings[self->job_count] = (struct pollfd){bells ? bells->passed : -1, POLLIN};
    if (bells && self->watches[0].worker) {
        self->watches[0].active_at = self->start;
        mt_sched_ring(bells->go);
        wait_for_news(self);
    }

    const struct job *failed = supervise(self);
    bool is_stopped = mt_sched_is_interrupted() || (!failed && must_stop(self));
    for (unsigned i = 0; (failed || is_stopped) && i < self->job_count; i++)
        if (self->watches[i].worker)
            reap(self, i, true, &status);
    if (is_stopped) /* Ctrl-C reaches the workers too, and that is no failure of theirs */
        result->failure.kind = FAILURE_NONE;
    else if (failed && failed->plan.result != result)
        result_copy(result, failed->plan.result);
    clear_progress(self);
}

struct tally mt_sched_search(const struct search *search)
{
    struct supervisor *self = &supervisor;

    self->search = search;
    self->job_count = search->job_count ?: 1;
    self->start = mt_sched_seconds();
    self->on_terminal = search->shows_progress && REAL(isatty)(STDERR_FILENO);

    double deadline = search->max_seconds > 0 ? self->start + search->max_seconds : __builtin_inf();
    struct tally tally = {.exhausted = true};

    jobs = jobs ?: mt_sched_map_shared(MAX_JOBS * sizeof *jobs);
    for (unsigned i = 0; i < self->job_count; i++) {
        jobs[i] = (struct job){.index = i, .plan = search->plan, .deadline = deadline};
        if (search->job_count)
            jobs[i].plan.strategy = search->strategies[i];
        if (i)
            jobs[i].plan.result = mt_sched_map_shared(sizeof(struct result));
    }
    search->plan.result->failure.kind = FAILURE_NONE;
    if (search->in_this_process)
        mt_sched_work(search, jobs);
    else
        run_workers(self);

    for (unsigned i = 0; i < self->job_count; i++) {
        tally.exhausted &= jobs[i].exhausted;
        tally.omissions |= jobs[i].omissions;
        if (i)
            mt_sched_unmap(jobs[i].plan.result, sizeof(struct result));
    }
    tally.first_passed = jobs->runs > jobs->executing;
    tally.runs = count_runs(self);
    tally.seconds = mt_sched_seconds() - self->start;
    return tally;
}
