#include "sched/program/kernel/interruptions.h"

#include <pthread.h>
#include <ucontext.h>
#include <unistd.h>

#include "sched/program/abi/twins.h"
#include "sched/program/kernel/company.h"

struct task mt_sched_tasks[MAX_THREADS];
bool mt_sched_has_handlers;

/* ---- Pending signals, oldest first ---- */

static struct pending {
    struct pending *next;
    const struct thread *to; /* or NULL, for any that will have it */
    siginfo_t info;
    struct clock sent;
} *pending;

static struct pending *add_pending(const struct thread *to, siginfo_t info)
{
    struct pending **link = &pending;

    for (; *link; link = &(*link)->next)
        if ((*link)->to == to && (*link)->info.si_signo == info.si_signo &&
            info.si_signo < SIGRTMIN)
            return *link; /* only real-time signals queue */
    *link = arena_allocate(sizeof **link);
    **link = (struct pending){.to = to, .info = info};
    return *link;
}

signal_set mt_sched_pending_signals(const struct thread *thread)
{
    signal_set set = 0;

    for (const struct pending *each = pending; each; each = each->next)
        set |= !each->to || each->to == thread ? bit_of(each->info.si_signo) : 0;
    return set;
}

siginfo_t mt_sched_take_signal(signal_set wanted)
{
    struct thread *self = mt_sched_running;
    int lowest = __builtin_ctzll(wanted & mt_sched_pending_signals(self)) + 1;
    struct pending **link = &pending;

    /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): the caller knows of one */
    while ((*link)->info.si_signo != lowest || ((*link)->to && (*link)->to != self))
        link = &(*link)->next;

    const struct pending *taken = *link;
    *link = taken->next;
    clock_join(&self->clock, &taken->sent);
    mt_sched_worked(self);
    return taken->info;
}

bool mt_sched_signals_are_real(void)
{
    return !mt_sched_running || mt_sched_is_just_a_program();
}

void mt_sched_adopt_real_signals(void)
{
    sigset_t blocked;
    siginfo_t info;

    REAL(pthread_sigmask)(SIG_SETMASK, NULL, &blocked);
    mt_sched_tasks[0].blocked = signals_in(&blocked);
    while (mt_sched_running && REAL(sigtimedwait)(&blocked, &info, &(struct timespec){0}) > 0)
        add_pending(NULL, info);
}

/* ---- Acting on one ---- */

static bool is_among(int signal, signal_set set)
{
    return bit_of(signal) & set;
}

static struct sigaction action_for(int signal)
{
    struct sigaction action = {0};

    REAL(sigaction)(signal, NULL, &action);
    if (action.sa_handler == SIG_DFL &&
        is_among(signal, bit_of(SIGCHLD) | bit_of(SIGCONT) | bit_of(SIGURG) | bit_of(SIGWINCH)))
        action.sa_handler = SIG_IGN;
    return action;
}

static void run_handler(struct task *task, const struct sigaction *action, siginfo_t *info)
{
    const struct wait *wait = task->wait;
    signal_set blocked = task->blocked;

    if (action->sa_flags & SA_RESETHAND)
        REAL(sigaction)(info->si_signo, &(struct sigaction){.sa_handler = SIG_DFL}, NULL);
    if (!task->handler_depth++)
        task->blocked_outside_handlers = blocked;
    task->wait = NULL;
    task->blocked |= signals_in(&action->sa_mask);
    task->blocked |= action->sa_flags & SA_NODEFER ? 0 : bit_of(info->si_signo);
    if (action->sa_flags & SA_SIGINFO)
        action->sa_sigaction(info->si_signo, info, &(ucontext_t){0});
    else
        action->sa_handler(info->si_signo);
    task->handler_depth--;
    task->blocked = blocked;
    task->wait = wait;
    task->was_interrupted = true;
    task->restarts = action->sa_flags & SA_RESTART;
}

static void act_on(siginfo_t info)
{
    struct thread *self = mt_sched_running;
    int signal = info.si_signo;
    struct sigaction action = action_for(signal);

    TRACE_ROW(self, ROW_NOTE, self->pending.at, "gets signal {} ({})", signal, strsignal(signal));
    if (action.sa_handler == SIG_IGN)
        return;

    /* The search has its own handler for these, which reports a crash. */
    if (is_among(signal, bit_of(SIGSEGV) | bit_of(SIGBUS) | bit_of(SIGFPE) | bit_of(SIGILL) |
                             bit_of(SIGABRT) | bit_of(SIGTRAP)))
        REAL(raise)(signal);
    else if (action.sa_handler != SIG_DFL)
        run_handler(task_of(self), &action, &info);
    else if (is_among(signal,
                      bit_of(SIGSTOP) | bit_of(SIGTSTP) | bit_of(SIGTTIN) | bit_of(SIGTTOU)))
        mt_sched_refuse("a signal that stops the process", self->pending.at);
    else
        FAIL(FAILURE_SIGNAL, AT(NULL, signal), "T{} gets signal {} ({}), which has no handler.",
             self->id, signal, strsignal(signal));
}

void mt_sched_take_interruptions(void)
{
    struct thread *self = mt_sched_running;
    const struct task *task = task_of(self);

    while (mt_sched_pending_signals(self) & ~(task->blocked | task->awaited))
        act_on(mt_sched_take_signal(~(task->blocked | task->awaited)));
    if (task->cancels_anywhere)
        mt_sched_cancellation_point();
}

/* ---- Sending one ---- */

static void interrupt(struct thread *other)
{
    if (other == mt_sched_running)
        mt_sched_take_interruptions();
    else if (other->pending.kind != STEP_START) /* it will look as it starts */
        mt_sched_interrupt(other, mt_sched_take_interruptions);
}

/* The last to arrive at a barrier leaves it with no step at which it could be interrupted. */
static void note_interruption(const struct thread *sender)
{
    sender->execution->plan.result->last_arrival_matters = true;
}

/* POSIX lets it be any that will have the signal. */
static struct thread *choose_receiver(struct thread *self, int signal)
{
    const struct view *view = &self->execution->view;
    struct thread_set willing = {{0}};

    for (unsigned id = 0; id < view->thread_count; id++)
        if (!view->threads[id]->finished &&
            is_among(signal, ~mt_sched_tasks[id].blocked | mt_sched_tasks[id].awaited))
            set_add(&willing, id);
    if (set_is_empty(willing))
        return NULL;
    if (!has_rules(2) && set_has(&willing, self->id))
        return self;

    struct question question = {.asker = self, .kind = QUESTION_WAKE, .count = set_count(&willing)};
    return view->threads[set_nth(&willing, has_rules(2) ? mt_sched_ask(&question) : 0)];
}

int mt_sched_send_signal(struct thread *to, int signal, int code, union sigval value,
                         struct position at)
{
    struct thread *self = mt_sched_running;
    siginfo_t info = {.si_signo = signal, .si_code = code};
    bool is_step = settings_of(self)->rules_version >= 2;

    if (signal <= 0 || signal >= NSIG)
        return signal ? EINVAL : 0;
    if (to ? to != self : is_step) {
        mt_sched_step(self, &(struct event){.kind = STEP_GLOBAL, .at = at});
        TRACE_STEP(self, "sends signal {} to {}", signal,
                   to ? PHRASE("T{}", to->id) : PHRASE("the process"));
    }
    if (to != self)
        note_interruption(self);
    to = to ?: choose_receiver(self, signal);
    if (to)
        mt_sched_tell_apart(to);
    if (to && to->finished)
        return 0;
    info.si_pid = getpid();
    info.si_uid = REAL(getuid)();
    info.si_value = value;
    release_into(self, &add_pending(to, info)->sent);
    if (is_step || to != self)
        mt_sched_worked(self);
    if (to && !is_among(signal, task_of(to)->blocked | task_of(to)->awaited))
        interrupt(to);
    return 0;
}

/* ---- Cancellation ---- */

void mt_sched_cancel(struct thread *other, struct position at)
{
    struct thread *self = mt_sched_running;

    mt_sched_step(self, &(struct event){.kind = STEP_GLOBAL, .at = at});
    TRACE_STEP(self, "cancels T{}", other->id);
    note_interruption(self);
    if (other->finished)
        return;
    task_of(other)->is_cancelled = true;
    release_into(self, &task_of(other)->cancelled);
    mt_sched_worked(self);
    if (task_of(other)->cancels_anywhere && is_due_to_cancel(other))
        interrupt(other);
}

void mt_sched_cancellation_point(void)
{
    struct thread *self = mt_sched_running;

    if (!self || !is_due_to_cancel(self))
        return;
    TRACE_ROW(self, ROW_NOTE, self->pending.at, "is cancelled");
    task_of(self)->wait = NULL;
    clock_join(&self->clock, &task_of(self)->cancelled);
    pthread_exit(PTHREAD_CANCELED);
}
