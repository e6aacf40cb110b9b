/* Running a paused program again and again in one process. */
#ifndef SCHED_SEARCH_REWIND_H
#define SCHED_SEARCH_REWIND_H

#include <signal.h>
#include <stdint.h>

#include "sched/search/filter.h"

/* It must lie on the scheduler's stack, as everything else is put back. */
struct rewind {
    enum isolation isolation;
    char *next_mapping;
    struct snapshot *snapshot;
    sigset_t blocked_signals;
    uint64_t floating_point_state;
};

/* Notes the state of a new worker. If that cannot be done here, or later if an execution is about
 * to do what could not be undone, it fills in *call and ends the process. */
void mt_sched_rewind_prepare(struct rewind *rewind, struct descriptor_bounds descriptors,
                             enum isolation isolation, struct lasting_call *call);

void mt_sched_rewind(const struct rewind *rewind);

#endif
