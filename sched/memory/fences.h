/* Fences. */
#ifndef SCHED_MEMORY_FENCES_H
#define SCHED_MEMORY_FENCES_H

#include "sched/memory/stores.h"

void mt_sched_fences_reset(void);

void mt_sched_thread_fence(struct thread *self, int order, struct position at);

/* A release fence that is no step. It changes only its own thread, so no switch can matter. */
void mt_sched_quiet_release_fence(struct thread *self);

/* ---- Under rules 1, seq_cst accesses and fences are ordered as they execute ---- */

/* How many such fences have executed. They are numbered from 1. */
extern uint32_t mt_sched_fence_count;

/* Whether that order keeps the thread's access from going behind the store. */
bool mt_sched_precedes_as_executed(const struct thread *self, const struct store *store, int order);

#endif
