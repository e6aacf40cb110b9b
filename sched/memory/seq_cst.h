/* The order of seq_cst accesses and fences. RC11 asks only that some such order exists, and it need
 * not be the one in which they execute. So we log them, and before an access goes back to an older
 * store we ask the log whether that would close a cycle. Using the latest store never does. */
#ifndef SCHED_MEMORY_SEQ_CST_H
#define SCHED_MEMORY_SEQ_CST_H

#include "sched/memory/stores.h"

/* NULL until an execution first needs it. Until then, weaker accesses have nothing to tell it. */
extern struct seq_cst_log *mt_sched_seq_cst_log;

/* The thread has its turn for an access, and has acquired nothing by it yet. */
void mt_sched_seq_cst_before_access(struct thread *self, const struct location *location,
                                    uint32_t previous_step);

/* It has read or written this store, and is about to tick if that was a release. */
void mt_sched_seq_cst_after_access(struct thread *self, struct location *location,
                                   const struct store *store, int order);

/* The thread's step is a seq_cst fence, or begins or ends an operation of the history. Operations
 * are judged by real time, so the order must agree with it: processors see to that too. */
void mt_sched_seq_cst_mark(struct thread *self);

/* A fence within a step of any kind. The thread must tick after it. */
void mt_sched_seq_cst_fence(struct thread *self);

/* The thread has learnt something of another's progress, and acquired nothing by it. */
void mt_sched_seq_cst_glimpse(const struct thread *self);

/* Narrows what coherence allows an access of this order to what the seq_cst order also allows. */
struct reach mt_sched_seq_cst_reach(struct thread *self, const struct location *location, int order,
                                    struct reach coherent);

#endif
