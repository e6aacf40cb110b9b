/* Failing with a call of the list as the cause. */
#ifndef SCHED_LIST_BLAME_H
#define SCHED_LIST_BLAME_H

#include "sched/list/picture.h"
#include "sched/report/names.h"

static inline struct position position_of(const struct caller *caller)
{
    return callers_position(caller->thread, caller->thread->pending.at);
}

/* Such as "T1's mt_list_append at jobs.c:20". */
static inline const char *call_of(const struct caller *caller)
{
    return mt_sched_format("T%u's %s at %s", caller->thread->id,
                           caller->call ? caller->call->name : "list call",
                           mt_sched_where(position_of(caller)));
}

#define BLAME(kind, caller, format, ...) \
    FAIL(kind, position_of(caller), "{} " format, call_of(caller), __VA_ARGS__)

#endif
