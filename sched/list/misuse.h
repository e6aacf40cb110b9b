/* The callers' mistakes that would otherwise end, much later, as a corrupt list or a hang. */
#ifndef SCHED_LIST_MISUSE_H
#define SCHED_LIST_MISUSE_H

#include "sched/list/nodes.h"

/* The caller has entered a call. */
void mt_sched_check_call(struct caller *caller);

void mt_sched_check_load(const struct caller *caller, const void *address,
                         const struct mt_list *value);

/* These come after the access and before the slot is updated. old is what the pointer held. */
void mt_sched_check_take(const struct caller *caller, const struct slot *slot,
                         const struct mt_list *old);
void mt_sched_check_store(const struct caller *caller, const struct slot *slot,
                          const struct mt_list *old, const struct mt_list *value);

/* The execution is over. */
void mt_sched_check_nothing_held(void);

#endif
