#include "sched/driver/crashes.h"

#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "sched/core/execution.h"
#include "sched/core/hash.h"
#include "sched/core/names.h"
#include "sched/core/sanitizers.h"

enum {
    HANDLER_STACK_SIZE = 1 << 18,
    LIST_BUSY = 1
};

static const int fatal_signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP};
static struct sigaction earlier_actions[NSIG];
static void (*after_crash)(void);

static void exit_at_once(void)
{
    now.current = NULL; /* this is not the program's exit */
    _exit(STATUS_FAILED);
}

/* The program's streams may be in any state, but its last words are worth the attempt. */
static void flush_output(void)
{
    fflush(stdout);
}

static void record(enum failure_kind kind, uint64_t identity, const char *what)
{
    const struct thread *thread = now.current;
    struct failure *failure = &now.result->failure;
    struct position at = callers_position(thread, thread->pending.at);

    if (failure->kind != FAILURE_NONE)
        return;
    mt_sched_failure_set(failure, kind, AT(NULL, identity), "T%u %s after step %u%s%s.", thread->id,
                         what, now.result->steps, at.line ? ", at or past " : "",
                         at.line ? mt_sched_where(at) : "");
    if (after_crash)
        after_crash();
}

static void record_signal(int signal, const void *address)
{
    uintptr_t past_busy = (uintptr_t)address - LIST_BUSY;

    if (signal == SIGSEGV && mt_sched_fiber_guards(mt_sched_fiber_of(now.current), address))
        record(FAILURE_STACK_OVERFLOW, 0,
               mt_sched_format("overflows its stack of %zu KiB",
                               mt_sched_fiber_of(now.current)->stack_size >> 10));
    else if (signal == SIGSEGV && now.adapter && (past_busy == 0 || past_busy == sizeof(void *)))
        record(FAILURE_MISUSE, 0, "follows MT_LIST_BUSY, as an ordinary list operation would,");
    else if (signal == SIGABRT)
        record(FAILURE_SIGNAL, SIGABRT, "aborts");
    else
        record(FAILURE_SIGNAL, (uint64_t)signal,
               mt_sched_format("gets signal %d (%s)", signal, strsignal(signal)));
}

static void on_signal(int signal, siginfo_t *info, void *context)
{
    (void)context;
    if (now.current)
        record_signal(signal, info->si_addr);

    /* Let whoever handled it before have it too. A fault repeats by itself; a trap does not. */
    sigaction(signal, &earlier_actions[signal], NULL);
    if (info->si_code <= 0 || signal == SIGTRAP)
        raise(signal);
}

static void on_sanitizer_death(void)
{
    if (now.current)
        record(FAILURE_SANITIZER, 0, "is stopped by a sanitizer");
}

void __asan_on_error(void);
void __asan_on_error(void)
{
    const char *kind = __asan_get_report_description();

    if (now.current)
        record(FAILURE_SANITIZER, hash_text(0, kind),
               mt_sched_format("trips AddressSanitizer (%s)", kind));
}

void __ubsan_on_report(void);
void __ubsan_on_report(void)
{
    const char *kind, *message, *file;
    unsigned line, column;
    char *address;

    __ubsan_get_current_report_data(&kind, &message, &file, &line, &column, &address);
    if (now.current)
        record(FAILURE_SANITIZER, hash_text(line, kind),
               mt_sched_format("has undefined behaviour (%s at %s)", kind,
                               mt_sched_where(AT(file, line))));
}

void mt_sched_catch_crashes(bool hurried)
{
    static bool installed;
    struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO | SA_ONSTACK};

    after_crash = hurried ? exit_at_once : flush_output;
    if (installed)
        return;
    installed = true;
    sigaltstack(
        &(stack_t){.ss_sp = mt_sched_map(HANDLER_STACK_SIZE), .ss_size = HANDLER_STACK_SIZE}, NULL);
    for (size_t i = 0; i < sizeof fatal_signals / sizeof *fatal_signals; i++)
        sigaction(fatal_signals[i], &action, &earlier_actions[fatal_signals[i]]);
    if (__sanitizer_set_death_callback)
        __sanitizer_set_death_callback(on_sanitizer_death);
}

void mt_sched_notice_crashes(void (*notice)(void))
{
    after_crash = notice;
}
