/* What the race detector remembers of an access. */
#ifndef SCHED_MEMORY_ACCESS_H
#define SCHED_MEMORY_ACCESS_H

#include <stdbool.h>

#include "sched/base/clock.h"
#include "sched/base/position.h"

enum {
    GRANULE_SIZE = 16, /* the widest atomic, and malloc's alignment */
    WHOLE_GRANULE = 0xffff
};

enum access_kind {
    ACCESS_READ = 0,
    ACCESS_WRITE = 1,
    ACCESS_ATOMIC = 2, /* or-ed with one of the two above */
    ACCESS_FREE = 4 | ACCESS_WRITE,
    ACCESS_ALLOCATE = 8 | ACCESS_WRITE
};

enum {
    ORDER_OF_A_LOCK = 0xff /* or of any other synchronisation object */
};

/* A granule's history is a list of these. Each stays until a later one stands in for it. */
struct access {
    struct access *next;
    struct epoch epoch;
    uint32_t step;
    uint16_t bytes; /* a bit for each byte of the granule */
    uint8_t kind : 7;
    bool is_excused : 1; /* its races are let pass */
    uint8_t order;
    struct position at;
};

/* Whether they differ in nothing but their bytes. */
static inline bool accesses_are_alike(const struct access *a, const struct access *b)
{
    return a->at.line == b->at.line && a->step == b->step && a->kind == b->kind &&
           a->epoch.thread == b->epoch.thread && a->epoch.tick == b->epoch.tick &&
           a->at.file == b->at.file && a->order == b->order && a->is_excused == b->is_excused;
}

#endif
