/* Fences. The seq_cst ones are ordered as they execute. That order limits which stores a load may
 * read, but makes nothing happen before anything else. */
#ifndef SCHED_MEMORY_FENCES_H
#define SCHED_MEMORY_FENCES_H

#include "sched/core/threads.h"

/* How many seq_cst fences have executed. They are numbered from 1. */
extern uint32_t mt_sched_fence_count;

void mt_sched_fences_reset(void);

/* All that happens before this seq_cst fence, or an earlier one. */
const struct clock *mt_sched_fence_view(uint32_t number);

void mt_sched_thread_fence(struct thread *self, int order, struct position at);

/* A release fence that is no step. It changes only its own thread, so no switch can matter. */
void mt_sched_quiet_release_fence(struct thread *self);

#endif
