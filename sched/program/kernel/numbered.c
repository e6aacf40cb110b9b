#include "sched/program/kernel/numbered.h"

#include "sched/program/kernel/company.h"
#include "sched/program/support/calls.h"

/* Nobody here has looked at what later calls do. */
enum {
    LAST_KNOWN_NUMBER = 452
};

extern const struct numbered_call __start_mt_sched_numbered[], __stop_mt_sched_numbered[];

static const struct numbered_call *row_for(long number)
{
    for (const struct numbered_call *row = __start_mt_sched_numbered;
         row < __stop_mt_sched_numbered; row++)
        if (row->number == number)
            return row;
    return NULL;
}

REPLACES long any_syscall(long number, long a, long b, long c, long d, long e,
                          long f) __asm__("syscall");

long any_syscall(long number, long a, long b, long c, long d, long e, long f)
{
    const struct numbered_call *row = is_program_running() ? row_for(number) : NULL;

    if (row && row->function) {
        long result = FORWARD(((any_call *)row->function)(a, b, c, d, e, f));

        return row->returns_long ? result : (int)result;
    }
    if (mt_sched_running && row)
        mt_sched_only_in_lead_in(mt_sched_format("syscall(SYS_%s)", row->name), CALLER);
    else if (mt_sched_running && number > LAST_KNOWN_NUMBER)
        mt_sched_only_in_lead_in(mt_sched_format("syscall(%ld)", number), CALLER);
    return REAL_NAMED(any_syscall, "syscall")(number, a, b, c, d, e, f);
}

/* A program that asks for this mostly has another way, and takes it if the kernel is too old. */
static int deny_io_uring(void)
{
    if (mt_sched_running)
        mt_sched_running->execution->plan.result->omissions |= OMITS_IO_URING;
    return with_errno(ENOSYS);
}

BY_NUMBER_IS(io_uring_setup, deny_io_uring())
