/* Shared histories. A loop over a buffer leaves most of its granules with one of a few histories,
 * so each distinct one is kept once, and never changes. */
#ifndef SCHED_MEMORY_HISTORIES_H
#define SCHED_MEMORY_HISTORIES_H

#include <stddef.h>

#include "sched/memory/access.h"

extern struct histories {
    struct access **slots;
    size_t mask, count;
} mt_sched_histories;

static inline void histories_reset(void)
{
    mt_sched_histories = (struct histories){0};
}

/* The history of these bytes of the access, and then the rest, which is a shared one or NULL. */
struct access *mt_sched_shared_history(const struct access *access, uint16_t bytes,
                                       struct access *rest);

#endif
