/* The log behind seq_cst.h: seq_cst_log.c writes it, and seq_cst_order.c reads it. */
#ifndef SCHED_MEMORY_SEQ_CST_LOG_H
#define SCHED_MEMORY_SEQ_CST_LOG_H

#include "sched/memory/seq_cst.h"

enum {
    KEPT_ENTRIES = 256
};

enum entry_kind {
    SEQ_CST_ACCESS,
    SEQ_CST_FENCE,
    WEAKER_ACCESS, /* logged only for the sake of the fences that happen before it */
    INVOCATION,
    RESPONSE
};

/* Happens-before orders two seq_cst accesses to different locations only if it passes through some
 * other location at both ends. So we follow each thread's visits: its consecutive steps at one. */
struct visit {
    const struct location *location;
    uint32_t step, tick;       /* its latest, and the thread's tick after that */
    uint32_t last_entry;       /* of a seq_cst access, counting from 1; or 0 */
    struct clock when_arrived; /* the thread's clock */
};

/* A thread ticks after each entry, so no two share an epoch. */
struct entry {
    enum entry_kind kind;
    struct epoch epoch;
    uint32_t step;
    struct clock clock;

    /* For an access. */
    struct location *location;
    uint32_t life;           /* the location's */
    uint32_t store_step;     /* of the store that it read or wrote */
    uint32_t oldest_skipped; /* the first step to make a store that it went behind; or its own */

    /* For a seq_cst one. */
    uint32_t tick_when_left; /* NEVER if a later entry of the same visit stands in for it */
    struct clock when_arrived;
};

#define NEVER UINT32_MAX

struct seq_cst_log {
    uint32_t count;         /* of entries ever made */
    uint32_t forgotten;     /* the step of the latest that was overwritten, or 0 */
    uint32_t latest_fence;  /* steps, or 0 */
    uint32_t latest_weaker; /* access or glimpse */
    unsigned visit_count;
    struct clock scratch[3];
    struct visit visits[MAX_THREADS];
    struct entry entries[KEPT_ENTRIES];
};

static inline uint32_t own_tick(const struct thread *thread)
{
    return clock_get(&thread->clock, thread->id);
}

#endif
