#include "sched/search/crashes.h"

#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "sched/base/fiber.h"
#include "sched/base/hash.h"
#include "sched/base/libc.h"
#include "sched/base/pages.h"
#include "sched/base/sanitizers.h"
#include "sched/core/execution.h"
#include "sched/core/failure.h"
#include "sched/sync/hang.h"

enum {
    HANDLER_STACK_SIZE = 1 << 20
};

static const int fatal_signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP};
static struct sigaction earlier_actions[NSIG];
static void (*after_crash)(void);

void mt_sched_exit_at_once(void)
{
    mt_sched_running = NULL; /* this is not the program's exit */
    mt_sched_exit(STATUS_FAILED);
}

void mt_sched_flush_last_words(void)
{
    fflush(stdout);
}

static void record(enum failure_kind kind, uint64_t identity, const struct phrase *what)
{
    const struct thread *thread = mt_sched_running;
    struct position at = callers_position(thread, thread->pending.at);

    if (thread->execution->plan.result->failure.kind != FAILURE_NONE)
        return;
    mt_sched_record_failure(kind, AT(NULL, identity),
                            PHRASE("T{} {} after step {}{}.", thread->id, what,
                                   steps_so_far(thread),
                                   at.line ? PHRASE(", at or past {}", at) : NULL));
    if (after_crash)
        after_crash();
}

static void record_signal(const struct thread *thread, int signal, const void *address)
{
    const struct adapter *adapter = thread->execution->adapter;
    const char *misuse = signal == SIGSEGV && adapter ? adapter->explain_fault(address) : NULL;

    if (signal == SIGSEGV && mt_sched_fiber_guards(thread->fiber, address))
        record(FAILURE_STACK_OVERFLOW, 0,
               PHRASE("overflows its stack of {} KiB", thread->fiber->stack_size >> 10));
    else if (misuse)
        record(FAILURE_MISUSE, 0, PHRASE(misuse));
    else if (signal == SIGABRT)
        record(FAILURE_SIGNAL, SIGABRT, PHRASE("aborts"));
    else
        record(FAILURE_SIGNAL, (uint64_t)signal,
               PHRASE("gets signal {} ({})", signal, strsignal(signal)));
}

static void on_signal(int signal, siginfo_t *info, void *context)
{
    if (mt_sched_running)
        record_signal(mt_sched_running, signal, info->si_addr);

    /* Let whoever handled it before have it too. A fault repeats by itself; a trap does not. */
    REAL(sigaction)(signal, &earlier_actions[signal], NULL);
    if (info->si_code <= 0 || signal == SIGTRAP)
        REAL(raise)(signal);
}

/* A signal that programs have no use for. */
#define WHERE_ARE_YOU SIGPWR

void mt_sched_ask_where_stuck(pid_t worker, unsigned seconds)
{
    REAL(sigqueue)(worker, WHERE_ARE_YOU, (union sigval){.sival_int = (int)seconds});
}

static void on_being_stuck(int signal, siginfo_t *info, void *context)
{
    const struct thread *self = mt_sched_running;

    if (!self || info->si_code != SI_QUEUE)
        return;
    mt_sched_describe_threads(&self->execution->view);
    FAIL(FAILURE_LIMIT, NOWHERE,
         "After step {} no step was taken for {} s: T{} loops or blocks at {}, out of the "
         "scheduler's sight. If it is only slow, raise stuck=.",
         steps_so_far(self), info->si_value.sival_int, self->id, HERE(self->id, self->pending.at));
}

static void on_sanitizer_death(void)
{
    if (mt_sched_running)
        record(FAILURE_SANITIZER, 0, PHRASE("is stopped by a sanitizer"));
}

void __asan_on_error(void);
void __asan_on_error(void)
{
    const char *kind = __asan_get_report_description();

    if (mt_sched_running)
        record(FAILURE_SANITIZER, hash_text(0, kind), PHRASE("trips AddressSanitizer ({})", kind));
}

void __ubsan_on_report(void);
void __ubsan_on_report(void)
{
    const char *kind, *message, *file;
    unsigned line, column;
    char *address;

    __ubsan_get_current_report_data(&kind, &message, &file, &line, &column, &address);
    if (mt_sched_running)
        record(FAILURE_SANITIZER, hash_text(line, kind),
               PHRASE("has undefined behaviour ({} at {})", kind, AT(file, line)));
}

void mt_sched_catch_crashes(void)
{
    static bool installed;
    struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO | SA_ONSTACK};

    if (installed)
        return;
    installed = true;
    REAL(sigaltstack)(
        &(stack_t){.ss_sp = mt_sched_map(HANDLER_STACK_SIZE), .ss_size = HANDLER_STACK_SIZE}, NULL);
    for (size_t i = 0; i < sizeof fatal_signals / sizeof *fatal_signals; i++)
        REAL(sigaction)(fatal_signals[i], &action, &earlier_actions[fatal_signals[i]]);
    action.sa_sigaction = on_being_stuck;
    REAL(sigaction)(WHERE_ARE_YOU, &action, NULL);
    if (__sanitizer_set_death_callback)
        __sanitizer_set_death_callback(on_sanitizer_death);
}

void mt_sched_on_crash(void (*notice)(void))
{
    after_crash = notice;
}

bool mt_sched_catches(int signal)
{
    struct sigaction action;

    return REAL(sigaction)(signal, NULL, &action) == 0 && action.sa_sigaction == on_signal;
}
