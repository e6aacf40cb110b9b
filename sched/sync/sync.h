/* Blocking primitives that both front ends share. Each is known by its address alone. */
#ifndef SCHED_SYNC_SYNC_H
#define SCHED_SYNC_SYNC_H

#include "sched/core/threads.h"

void mt_sched_thread_yield(struct thread *self, struct position at);
void mt_sched_thread_join(struct thread *self, struct thread *other, struct position at);

/* Takes a step on a synchronisation object, and fails if the object has been freed. */
void mt_sched_sync_step(struct thread *self, enum step_kind kind, const void *object,
                        const struct guard *guard, void *subject, struct position at);

/* Part of a wait with a deadline. It lets others go first, but may end at any moment. */
void mt_sched_wait_a_while(struct thread *self, const void *object, struct position at);

/* Frees it, whoever holds it. Not a step. */
void mt_sched_mutex_reset(const void *mutex);

/* NO_THREAD if it is free. Not a step. */
unsigned mt_sched_mutex_owner(const void *mutex);

void mt_sched_mutex_lock(struct thread *self, const void *mutex, struct position at);
bool mt_sched_mutex_try_lock(struct thread *self, const void *mutex, struct position at);
void mt_sched_mutex_unlock(struct thread *self, const void *mutex, struct position at);

enum {
    NO_DEADLINE = 0
};

/* With a deadline it lets others go first so many times, and then returns false: it timed out. */
bool mt_sched_cond_wait(struct thread *self, const void *cond, const void *mutex,
                        bool may_wake_spuriously, unsigned chances, struct position at);
void mt_sched_cond_wake(struct thread *self, const void *cond, bool all, struct position at);

#endif
