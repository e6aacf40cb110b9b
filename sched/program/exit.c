/* The ways in which a program ends. Other threads run on until the exit itself has its turn. */
#include <link.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "sched/core/names.h"
#include "sched/core/trace.h"
#include "sched/program/program.h"

static struct {
    bool begun;
    int status;
    struct position at;
} leaving;

_Noreturn static void end_process(int status, struct position at)
{
    mt_sched_step(&(struct event){.kind = STEP_GLOBAL, .at = at});
    TRACE_STEP("exit(%d)", status);
    if (status & 0xff)
        mt_sched_fail_as(FAILURE_EXIT, AT(NULL, status), "T%u exits with status %d.",
                         now.current->id, status);
    mt_sched_leave_execution();
}

/* The library calls its own exit too, as err does, so this is how to learn the status. */
static void note_status(int status, void *unused)
{
    (void)unused;
    leaving.status = status;
}

/* ---- The library's exit costs a quarter of a small execution, so go there only for a reason ----
 */

extern void (*const __fini_array_start[])(void), (*const __fini_array_end[])(void);

static bool may_have_handlers;

int __cxa_atexit(void (*handler)(void *), void *argument, void *module);

REPLACES int __cxa_atexit(void (*handler)(void *), void *argument, void *module)
{
    if (mt_sched_main_has_begun && !now.current)
        return 0; /* libFuzzer's, which would take each execution's exit for a crash */
    may_have_handlers |= mt_sched_main_has_begun || module;
    return REAL(__cxa_atexit)(handler, argument, module);
}

REPLACES int on_exit(void (*handler)(int, void *), void *argument)
{
    may_have_handlers = true;
    return REAL(on_exit)(handler, argument);
}

static int count_module(struct dl_phdr_info *module, size_t size, void *count)
{
    (void)module;
    (void)size;
    ++*(unsigned *)count;
    return 0;
}

void mt_sched_watch_exit(void)
{
    const unsigned bare_modules = 4;     /* the program, the C library, the loader and the vDSO */
    const unsigned bare_destructors = 2; /* the compiler's, and finish_exit */
    unsigned modules = 0;

    dl_iterate_phdr(count_module, &modules);
    may_have_handlers |=
        modules > bare_modules || (uintptr_t)__fini_array_end - (uintptr_t)__fini_array_start >
                                      bare_destructors * sizeof *__fini_array_start;
    REAL(on_exit)(note_status, NULL);
}

/* ---- Exits ---- */

/* After the program's handlers and destructors, which thus run under the scheduler. */
__attribute__((destructor(101))) static void finish_exit(void)
{
    if (now.current)
        end_process(leaving.status, leaving.at);
}

REPLACES void exit(int status)
{
    if (now.current && (leaving.begun || !may_have_handlers))
        end_process(status, CALLER);
    if (!now.current &&
        mt_sched_main_has_begun) /* libFuzzer is done, and the handlers are not its own */
        _exit(status);
    leaving.begun = true;
    leaving.at = CALLER;
    REAL(exit)(status);
    __builtin_unreachable();
}

REPLACES void _exit(int status)
{
    if (now.current)
        end_process(status, CALLER);
    for (;;)
        syscall(SYS_exit_group, status);
}

REPLACES void _Exit(int status)
{
    FORWARD((_exit(status), 0));
}

REPLACES void abort(void)
{
    struct position at = CALLER;

    if (now.current)
        mt_sched_fail_as(FAILURE_SIGNAL, at, "T%u aborts at %s.", now.current->id,
                         mt_sched_where(at));
    REAL(abort)();
    __builtin_unreachable();
}

_Noreturn void __assert_fail(const char *condition, const char *file, unsigned line,
                             const char *function);

REPLACES void __assert_fail(const char *condition, const char *file, unsigned line,
                            const char *function)
{
    if (now.current)
        mt_sched_fail_assertion(AT(file, line), condition);
    REAL(__assert_fail)(condition, file, line, function);
    __builtin_unreachable();
}
