#include "sched/search/rewind.h"

#include <stdio.h>
#include <sys/mman.h>

#include "sched/base/floating_point.h"
#include "sched/base/give_up.h"
#include "sched/base/libc.h"
#include "sched/base/space.h"
#include "sched/search/shared_memory.h"
#include "sched/search/snapshot.h"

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
    rewind->floating_point_state = floating_point_state();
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
#ifdef __x86_64__
    __asm__ volatile("fnclex"); /* the x87's flags are not part of the state */
#endif
    set_floating_point_state(rewind->floating_point_state);
    if (rewind->isolation >= RESTORES_DESCRIPTORS) {
        mt_sched_descriptors_rewind();
        REAL(sigprocmask)(SIG_SETMASK, &rewind->blocked_signals, NULL);
    }
}
