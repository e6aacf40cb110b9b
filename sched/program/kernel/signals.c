/* The calls on signals. What a signal does is the kernel's to keep; the masks are ours. */
#include <pthread.h>
#include <setjmp.h>
#include <unistd.h>

#include "sched/program/kernel/company.h"
#include "sched/program/kernel/interruptions.h"
#include "sched/program/kernel/numbered.h"
#include "sched/program/kernel/wait.h"
#include "sched/sync/sync.h"

#define PASS_IF_REAL(name, ...)      \
    if (mt_sched_signals_are_real()) \
    return REAL(name)(__VA_ARGS__)

/* In the lead-in it waits for something that we cannot see. */
#define WAIT_IF_REAL(name, ...)                  \
    if (mt_sched_is_just_a_program())            \
        mt_sched_only_in_lead_in(#name, CALLER); \
    PASS_IF_REAL(name, __VA_ARGS__)

/* What the steps are on that could take a signal. */
static char pending_signals[1];

/* ---- Handlers ---- */

/* A signal may be acted on in any step of any thread. */
static void change_action(int signal, sighandler_t handler, struct position at)
{
    if (is_threaded_under(3)) {
        mt_sched_step(mt_sched_running, &(struct event){.kind = STEP_GLOBAL, .at = at});
        TRACE_STEP(mt_sched_running, "sets the action for signal {}", signal);
    }
    mt_sched_has_handlers |= is_program_running() && handler != SIG_DFL && handler != SIG_IGN;
}

REPLACES int sigaction(int signal, const struct sigaction *action, struct sigaction *old)
{
    if (action)
        change_action(signal, action->sa_handler, CALLER);
    return REAL(sigaction)(signal, action, old);
}

#define SETS_A_HANDLER(name)                                     \
    REPLACES sighandler_t name(int number, sighandler_t handler) \
    {                                                            \
        change_action(number, handler, CALLER);                  \
        return REAL(name)(number, handler);                      \
    }

SETS_A_HANDLER(signal)
SETS_A_HANDLER(__sysv_signal)

/* The real one is the scheduler's, for reporting an overflow. */
REPLACES int sigaltstack(const stack_t *stack, stack_t *old)
{
    stack_t *own = &mt_sched_tasks[mt_sched_running ? mt_sched_running->id : 0].signal_stack;
    stack_t before = own->ss_size ? *own : (stack_t){.ss_flags = SS_DISABLE};

    if (stack && is_program_running())
        *own = stack->ss_flags & SS_DISABLE ? (stack_t){0} : *stack;
    PASS_IF_REAL(sigaltstack, stack, old);
    if (old)
        *old = before;
    return 0;
}
BY_NUMBER(sigaltstack)

/* The buffer has saved the real mask. The thread's own was most likely as outside the handler. */
static void leave_handlers(const struct __jmp_buf_tag *buffer)
{
    struct task *task = mt_sched_running ? task_of(mt_sched_running) : NULL;

    if (task && task->handler_depth && buffer->__mask_was_saved) {
        task->blocked = task->blocked_outside_handlers;
        task->handler_depth = 0;
    }
}

#define JUMPS(name)                                                          \
    _Noreturn void jump_##name(sigjmp_buf buffer, int value) __asm__(#name); \
    REPLACES void jump_##name(sigjmp_buf buffer, int value)                  \
    {                                                                        \
        leave_handlers(buffer);                                              \
        REAL_NAMED(jump_##name, #name)(buffer, value);                       \
        __builtin_unreachable();                                             \
    }

JUMPS(siglongjmp)
JUMPS(__longjmp_chk)

/* ---- Masks. The system calls have only a set's first word. ---- */

static int change_mask(int how, const sigset_t *set, sigset_t *old, struct position at)
{
    struct thread *self = mt_sched_running;
    struct task *task = task_of(self);
    signal_set given = set ? signals_in(set) : 0;

    if (set && how != SIG_BLOCK && how != SIG_UNBLOCK && how != SIG_SETMASK)
        return EINVAL;
    if (set && has_rules(2) && self->execution->view.live_count > 1) {
        mt_sched_sync_step(self, STEP_SYNC, pending_signals, NULL, NULL, at);
        TRACE_STEP(self, "changes its signal mask");
    }
    if (old)
        old->__val[0] = task->blocked;
    if (set && how == SIG_UNBLOCK)
        task->blocked &= ~given;
    else if (set)
        task->blocked = given | (how == SIG_BLOCK ? task->blocked : 0);
    mt_sched_take_interruptions();
    return 0;
}

REPLACES int pthread_sigmask(int how, const sigset_t *set, sigset_t *old)
{
    PASS_IF_REAL(pthread_sigmask, how, set, old);
    return change_mask(how, set, old, CALLER);
}

REPLACES int sigprocmask(int how, const sigset_t *set, sigset_t *old)
{
    PASS_IF_REAL(sigprocmask, how, set, old);
    return with_errno(change_mask(how, set, old, CALLER));
}
BY_NUMBER_AS(rt_sigprocmask, sigprocmask)

REPLACES int sigpending(sigset_t *set)
{
    PASS_IF_REAL(sigpending, set);
    if (has_rules(2)) {
        mt_sched_sync_step(mt_sched_running, STEP_SYNC, pending_signals, NULL, NULL, CALLER);
        TRACE_STEP(mt_sched_running, "sigpending");
    }
    set->__val[0] = mt_sched_pending_signals(mt_sched_running);
    return 0;
}
BY_NUMBER_AS(rt_sigpending, sigpending)

/* ---- Sending ---- */

REPLACES int raise(int signal)
{
    PASS_IF_REAL(raise, signal);
    return with_errno(
        mt_sched_send_signal(mt_sched_running, signal, SI_TKILL, (union sigval){0}, CALLER));
}

/* ---- Waiting ---- */

static struct blame blame_nobody(const struct thread *waiter)
{
    return (struct blame){PHRASE("a signal to be sent to it"), NO_THREAD};
}

static bool has_awaited_signal(struct thread *waiter)
{
    return mt_sched_pending_signals(waiter) & task_of(waiter)->awaited;
}

static bool attempt(const struct wait *wait, const struct guard *guard)
{
    struct thread *self = mt_sched_running;

    mt_sched_sync_step(self, STEP_SYNC, pending_signals, guard, NULL, wait->at);
    TRACE_STEP(self, "waits for a signal");
    return has_awaited_signal(self);
}

/* Returns the signal, or -1. With none wanted, only a handler ends it. */
static int await(signal_set wanted, siginfo_t *info, int64_t deadline, const sigset_t *mask,
                 struct position at)
{
    static const struct guard guard = {.is_open = has_awaited_signal, .blame = blame_nobody};
    struct task *task = task_of(mt_sched_running);

    if (is_bad_deadline(deadline))
        return with_errno(EINVAL);
    task->awaited = wanted;

    int error = mt_sched_wait(&(struct wait){pending_signals, &guard, NULL, attempt, deadline, at,
                                             ENDS_BY_HANDLER | ENDS_BY_CANCEL, mask});
    task->awaited = 0;
    if (error)
        return with_errno(error == EINTR ? EINTR : EAGAIN);

    siginfo_t taken = mt_sched_take_signal(wanted);
    if (info)
        *info = taken;
    return taken.si_signo;
}

REPLACES int sigtimedwait(const sigset_t *set, siginfo_t *info, const struct timespec *time)
{
    WAIT_IF_REAL(sigtimedwait, set, info, time);
    return await(signals_in(set), info, mt_sched_timeout(time), NULL, CALLER);
}
BY_NUMBER_AS(rt_sigtimedwait, sigtimedwait)

REPLACES int sigwaitinfo(const sigset_t *set, siginfo_t *info)
{
    return FORWARD(own_rt_sigtimedwait(set, info, NULL));
}

REPLACES int sigwait(const sigset_t *set, int *signal)
{
    int taken;

    do
        taken = FORWARD(own_rt_sigtimedwait(set, NULL, NULL));
    while (taken < 0 && errno == EINTR);
    if (taken < 0)
        return errno;
    *signal = taken;
    return 0;
}

REPLACES int sigsuspend(const sigset_t *mask)
{
    WAIT_IF_REAL(sigsuspend, mask);
    return await(0, NULL, NO_DEADLINE, mask, CALLER);
}
BY_NUMBER_AS(rt_sigsuspend, sigsuspend)

REPLACES int pause(void)
{
    WAIT_IF_REAL(pause);
    return await(0, NULL, NO_DEADLINE, NULL, CALLER);
}
OLD_CALLS(BY_NUMBER(pause))
