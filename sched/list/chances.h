/* What would give each waiting thread another chance. The core asks after every access, and many
 * threads wait for the same thing, so each condition is kept once, with all who wait for it. */
#ifndef SCHED_LIST_CHANCES_H
#define SCHED_LIST_CHANCES_H

#include "sched/list/nodes.h"

void mt_sched_chances_reset(void);

/* The thread has a chance while the pointer is freed, or is neither busy nor as it left it. */
void mt_sched_chance_on_pointer(const struct thread *thread, const struct watch *watch);

/* The same, while the word has any other value. */
void mt_sched_chance_on_word(const struct thread *thread, const void *address, uintptr_t value);

/* The same, whatever happens. */
void mt_sched_chance_anyway(const struct thread *thread);

/* Its wait is over. */
void mt_sched_chances_drop(const struct thread *thread);

/* For a guard. */
bool mt_sched_has_a_chance(struct thread *thread);
void mt_sched_all_with_a_chance(struct thread_set *threads);

#endif
