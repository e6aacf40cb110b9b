/* The ways in which a program ends. Other threads run on until the exit itself has its turn. */
#include <link.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "sched/program/kernel/company.h"
#include "sched/program/kernel/numbered.h"
#include "sched/program/libc/exit.h"
#include "sched/program/support/calls.h"
#include "sched/search/crashes.h"
#include "sched/search/lead_in.h"

static struct {
    bool begun, is_real;
    int status;
    struct position at;
} leaving;

/* Returns only if the exit is real, as the program is not being searched. */
static void end_process(struct thread *self, int status, struct position at)
{
    mt_sched_before_exit(self);
    mt_sched_step(self, &(struct event){.kind = STEP_GLOBAL, .ends_execution = true, .at = at});
    TRACE_STEP(self, "exit({})", status);
    if (is_in_lead_in(self)) {
        leaving.is_real = true;
        mt_sched_end_lead_in();
        return;
    }
    if (feof_unlocked(stdin))
        mt_sched_note_end_of_input();
    if (status & 0xff)
        FAIL(FAILURE_EXIT, AT(NULL, status), "T{} exits with status {}.", self->id, status);
    mt_sched_leave_execution(self);
}

/* In a lead-in, the program's own handler or parent may be waiting for the signal. */
static bool aborts_for_real(void)
{
    return !mt_sched_running ||
           (is_in_lead_in(mt_sched_running) && (is_programs_child() || !mt_sched_catches(SIGABRT)));
}

/* The library calls its own exit too, as err does, so this is how to learn the status. */
static void note_status(int status, void *unused)
{
    leaving.status = status;
}

/* ---- The library's exit costs a quarter of a small execution, so go there only for a reason ----
 */

extern void (*const __fini_array_start[])(void), (*const __fini_array_end[])(void);

static bool may_have_handlers;

int __cxa_atexit(void (*handler)(void *), void *argument, void *module);

REPLACES int __cxa_atexit(void (*handler)(void *), void *argument, void *module)
{
    if (mt_sched_main_has_begun && !mt_sched_running)
        return 0; /* libFuzzer's, which would take each execution's exit for a crash */
    may_have_handlers = true;
    return REAL(__cxa_atexit)(handler, argument, module);
}

REPLACES int on_exit(void (*handler)(int, void *), void *argument)
{
    may_have_handlers = true;
    return REAL(on_exit)(handler, argument);
}

static int count_module(struct dl_phdr_info *module, size_t size, void *count)
{
    ++*(unsigned *)count;
    return 0;
}

void mt_sched_watch_exit(void)
{
    const unsigned bare_modules = 4;     /* the program, the C library, the loader and the vDSO */
    const unsigned bare_destructors = 2; /* the compiler's, and finish_early */
    unsigned modules = 0;

    REAL(dl_iterate_phdr)(count_module, &modules);
    may_have_handlers |=
        modules > bare_modules || (uintptr_t)__fini_array_end - (uintptr_t)__fini_array_start >
                                      bare_destructors * sizeof *__fini_array_start;
    REAL(on_exit)(note_status, NULL);
}

/* ---- Exits ---- */

/* After every other handler and destructor, which thus run under the scheduler. */
static void finish_exit(int status, void *unused)
{
    if (mt_sched_running)
        end_process(mt_sched_running, status, leaving.at);
}

static void finish_quick_exit(void *unused)
{
    finish_exit(leaving.status, NULL);
}

int __cxa_at_quick_exit(void (*handler)(void *), void *module);

void mt_sched_exit_start(void)
{
    REAL(__cxa_at_quick_exit)(finish_quick_exit, NULL);
    REAL(on_exit)(finish_exit, NULL);
}

/* Under the first rules an execution ended before the destructors of its libraries. */
__attribute__((destructor(101))) static void finish_early(void)
{
    if (!has_rules(2))
        finish_exit(leaving.status, NULL);
}

REPLACES void exit(int status)
{
    struct thread *self = mt_sched_running;
    struct position at = CALLER;

    if (self && (leaving.begun || (!may_have_handlers && !is_in_lead_in(self))))
        end_process(self, status, at);
    if (!self && mt_sched_main_has_begun && !leaving.is_real)
        _exit(status); /* libFuzzer is done, and the handlers are not its own */
    leaving.begun = true;
    leaving.at = at;
    REAL(exit)(status);
    __builtin_unreachable();
}

REPLACES void quick_exit(int status)
{
    leaving.status = status;
    leaving.at = CALLER;
    REAL(quick_exit)(status);
    __builtin_unreachable();
}

REPLACES void _exit(int status)
{
    if (mt_sched_running)
        end_process(mt_sched_running, status, CALLER);
    REAL(_exit)(status);
    __builtin_unreachable();
}

BY_NUMBER_IS(exit_group, (_exit((int)a), 0))

REPLACES void _Exit(int status)
{
    FORWARD((_exit(status), 0));
}

REPLACES void abort(void)
{
    struct position at = CALLER;

    if (!aborts_for_real())
        FAIL(FAILURE_SIGNAL, at, "T{} aborts at {}.", mt_sched_running->id, at);
    REAL(abort)();
    __builtin_unreachable();
}

_Noreturn void __assert_fail(const char *condition, const char *file, unsigned line,
                             const char *function);

REPLACES void __assert_fail(const char *condition, const char *file, unsigned line,
                            const char *function)
{
    if (!aborts_for_real())
        mt_sched_fail_assertion(AT(file, line), condition);
    REAL(__assert_fail)(condition, file, line, function);
    __builtin_unreachable();
}
