#include "sched/program/cxx/unwinding.h"

#include <unwind.h>

#include "sched/program/support/calls.h"

/* A program with nothing to run in its frames does not link the unwinder, and we must not make it.
 */
#pragma weak _Unwind_Backtrace
#pragma weak _Unwind_ForcedUnwind
#pragma weak _Unwind_GetCFA
__asm__(".weak _Unwind_Resume, __gcc_personality_v0");

static _Unwind_Reason_Code stop_at_once(struct _Unwind_Context *context, void *unused)
{
    return _URC_END_OF_STACK;
}

/* The unwinder sets itself up by pthread_once. Reports use it too, so that would take steps in a
 * search and none in the run that confirms it. */
__attribute__((constructor(101))) static void set_up_unwinder(void)
{
    if (_Unwind_Backtrace)
        _Unwind_Backtrace(stop_at_once, NULL);
}

struct guarded {
    void (*on_unwind)(void *);
    void *argument;
};

static void leave_guarded(const struct guarded *guarded)
{
    if (guarded->on_unwind)
        guarded->on_unwind(guarded->argument);
}

void mt_sched_call_guarded(void (*function)(void), void (*on_unwind)(void *), void *argument)
{
    __attribute__((cleanup(leave_guarded))) struct guarded guarded = {on_unwind, argument};

    function();
    guarded.on_unwind = NULL;
}

static _Unwind_Reason_Code before_frame(int version, _Unwind_Action actions,
                                        _Unwind_Exception_Class class,
                                        struct _Unwind_Exception *exception,
                                        struct _Unwind_Context *context, void *pass)
{
    ((void (*)(uintptr_t))pass)(actions & _UA_END_OF_STACK ? UINTPTR_MAX : _Unwind_GetCFA(context));
    return _URC_NO_REASON;
}

static void fail_swallowed(_Unwind_Reason_Code reason, struct _Unwind_Exception *exception)
{
    FAIL(FAILURE_MISUSE, NOWHERE,
         "T{} catches its own exit with catch (...), and does not throw it on.",
         mt_sched_running->id);
}

void mt_sched_unwind_thread(void (*pass)(uintptr_t frame))
{
    struct _Unwind_Exception *exception = arena_zeroed(sizeof *exception);

    exception->exception_cleanup = fail_swallowed;
    if (_Unwind_ForcedUnwind)
        _Unwind_ForcedUnwind(exception, before_frame, (void *)pass);
    pass(UINTPTR_MAX);
    __builtin_unreachable();
}
