/* The race detector: two accesses race if they overlap, one writes, one is not atomic, and neither
 * happens before the other. */
#ifndef SCHED_MEMORY_RACES_H
#define SCHED_MEMORY_RACES_H

#include "sched/memory/shadow.h"

enum access_kind {
    ACCESS_READ = 0,
    ACCESS_WRITE = 1,
    ACCESS_ATOMIC = 2, /* or-ed with one of the two above */
    ACCESS_FREE = 4 | ACCESS_WRITE
};

/* Checks and records an access by the running thread that lies within one granule. */
void mt_sched_check_race(struct granule *granule, const volatile void *address, size_t size,
                         unsigned kind, int order, struct position at);

/* The running thread is about to read or write any range plainly. With races=0 that is a step. */
void mt_sched_plain_access(const volatile void *address, size_t size, bool write,
                           struct position at);

#endif
