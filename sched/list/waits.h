/* A back-off is a wait for the next attempt to have a chance. With that, a list that hangs is a set
 * of blocked threads, and not a spin. */
#ifndef SCHED_LIST_WAITS_H
#define SCHED_LIST_WAITS_H

#include "sched/list/nodes.h"

/* The caller has taken a pointer, which held this value. */
void mt_sched_watch_take(struct caller *caller, struct mt_list *const *address,
                         const struct mt_list *value);

/* It has read one, or has failed to take it. */
void mt_sched_watch_read(struct caller *caller, struct mt_list *const *address,
                         const struct mt_list *value);

/* That read was a load, with this order. */
void mt_sched_watch_load(const struct caller *caller, struct mt_list *const *address,
                         const struct mt_list *value, int order);

/* It has stored to one. */
void mt_sched_watch_store(struct caller *caller, struct mt_list *const *address,
                          const struct slot *slot, const struct mt_list *value);

/* The caller has accessed a word, which held old. If its attempt fails here, it waits for words. */
void mt_sched_watch_word(struct caller *caller, const struct atomic *access, uintptr_t old);

void mt_sched_await_a_chance(struct caller *caller, struct position at);

#endif
