#include "sched/search/rewind.h"

#include <stdio.h>
#include <sys/mman.h>

#include "sched/base/give_up.h"
#include "sched/base/libc.h"
#include "sched/base/space.h"
#include "sched/search/shared_memory.h"
#include "sched/search/snapshot.h"

/* <fenv.h> would do this, but every program would have to link libm. */
static uint64_t floating_point_mode(void)
{
    uint64_t mode = 0;

#if defined(__x86_64__)
    uint16_t control;

    __asm__ volatile("fnstcw %0" : "=m"(control));
    mode = (uint64_t)control << 32 | __builtin_ia32_stmxcsr();
#elif defined(__aarch64__)
    __asm__ volatile("mrs %0, fpcr" : "=r"(mode));
#endif
    return mode;
}

static void set_floating_point_mode(uint64_t mode)
{
#if defined(__x86_64__)
    uint16_t control = (uint16_t)(mode >> 32);

    __asm__ volatile("fnclex; fldcw %0" : : "m"(control));
    __builtin_ia32_ldmxcsr((uint32_t)mode);
#elif defined(__aarch64__)
    __asm__ volatile("msr fpcr, %0" : : "r"(mode));
#endif
}

_Noreturn static void lack(const char *facility, struct lasting_call *call)
{
    call->needs = FORKS;
    call->is_lacking = true;
    snprintf(call->text, sizeof call->text, "%s", facility);
    mt_sched_exit(STATUS_NO_VERDICT);
}

void mt_sched_rewind_prepare(struct rewind *rewind, struct descriptor_bounds descriptors,
                             enum isolation isolation, struct lasting_call *call)
{
    rewind->isolation = isolation;
    rewind->next_mapping = mt_sched_next_mapping;
    rewind->floating_point_mode = floating_point_mode();
    REAL(sigprocmask)(SIG_SETMASK, NULL, &rewind->blocked_signals);
    if (isolation >= RESTORES_DESCRIPTORS && !mt_sched_descriptors_rewind())
        lack("close_range", call);
    mt_sched_on_lasting_call(call);
    rewind->snapshot = mt_sched_snapshot_take();
    if (!rewind->snapshot)
        lack("/proc", call);
    if (!mt_sched_filter_calls(descriptors, isolation))
        lack("seccomp", call);
}

void mt_sched_rewind(const struct rewind *rewind)
{
    if (mt_sched_next_mapping != rewind->next_mapping)
        REAL(munmap)(rewind->next_mapping, (size_t)(mt_sched_next_mapping - rewind->next_mapping));
    mt_sched_snapshot_restore(rewind->snapshot);
    mt_sched_shared_memory_restore();
    set_floating_point_mode(rewind->floating_point_mode);
    if (rewind->isolation >= RESTORES_DESCRIPTORS) {
        mt_sched_descriptors_rewind();
        REAL(sigprocmask)(SIG_SETMASK, &rewind->blocked_signals, NULL);
    }
}
