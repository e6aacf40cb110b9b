#include "sched/base/unwind.h"

#include <dlfcn.h>
#include <stddef.h>
#include <unwind.h>

#include "sched/base/libc.h"
#include "sched/base/sanitizers.h"

/* Weak, so that a C program needs neither libgcc_s nor libdl in order to link. */
#pragma weak _Unwind_Backtrace
#pragma weak _Unwind_GetIPInfo
#pragma weak _Unwind_GetCFA
#pragma weak _Unwind_GetGR
#pragma weak dlopen
#pragma weak dlsym

static __typeof__(_Unwind_Backtrace) *backtrace = _Unwind_Backtrace;
static __typeof__(_Unwind_GetIPInfo) *get_pc = _Unwind_GetIPInfo;
static __typeof__(_Unwind_GetCFA) *get_sp = _Unwind_GetCFA;
static __typeof__(_Unwind_GetGR) *get_register = _Unwind_GetGR;

static bool is_loaded(void)
{
    return backtrace && get_pc && get_sp && get_register;
}

void mt_sched_load_unwinder(void)
{
    void *library = !is_loaded() && REAL(dlopen) ? REAL(dlopen)("libgcc_s.so.1", RTLD_NOW) : NULL;

    if (!library)
        return;
    backtrace = (__typeof__(backtrace))dlsym(library, "_Unwind_Backtrace");
    get_pc = (__typeof__(get_pc))dlsym(library, "_Unwind_GetIPInfo");
    get_sp = (__typeof__(get_sp))dlsym(library, "_Unwind_GetCFA");
    get_register = (__typeof__(get_register))dlsym(library, "_Unwind_GetGR");
}

struct walk {
    struct call *calls;
    unsigned count;
};

UNCHECKED static _Unwind_Reason_Code visit(struct _Unwind_Context *context, void *argument)
{
    static const int numbers[] = KEPT_REGISTERS;
    struct walk *walk = argument;
    int was_interrupted = 0;
    uintptr_t pc = get_pc(context, &was_interrupted), sp = get_sp(context);

    if (walk->count)
        walk->calls[walk->count - 1].top = sp;
    if (!pc || walk->count == MAX_CALLS)
        return _URC_END_OF_STACK;

    struct call *call = &walk->calls[walk->count++];
    *call =
        (struct call){.pc = pc - !was_interrupted, .sp = sp, .was_interrupted = was_interrupted};
    for (unsigned i = 0; i < KEPT_REGISTER_COUNT && numbers[i] >= 0; i++)
        call->registers[i] = get_register(context, numbers[i]);
    return _URC_NO_REASON;
}

UNCHECKED unsigned mt_sched_unwind(struct call calls[MAX_CALLS])
{
    struct walk walk = {calls, 0};

    if (is_loaded())
        backtrace(visit, &walk);
    return walk.count;
}
