/* Blocking primitives that both front ends share. Each is known by its address alone. */
#ifndef SCHED_SYNC_SYNC_H
#define SCHED_SYNC_SYNC_H

#include "sched/core/threads.h"

void mt_sched_thread_yield(struct thread *self, struct position at);
void mt_sched_thread_join(struct thread *self, struct thread *other, struct position at);

/* The parts of a join that may give up. The guard's subject is the other thread. */
extern const struct guard mt_sched_join_guard;
void mt_sched_finish_join(struct thread *self, struct thread *other);

/* Takes a step on a synchronisation object, and fails if the object has been freed. */
void mt_sched_sync_step(struct thread *self, enum step_kind kind, const void *object,
                        const struct guard *guard, void *subject, struct position at);

/* The same, for an event that has more to say. */
void mt_sched_sync_event(struct thread *self, const struct event *event);

/* Whether a wait that begins in this step is to end for no reason, by the call after this one. */
bool mt_sched_wakes_spuriously(struct thread *self);
void mt_sched_wake_spuriously(struct thread *self, const void *object, struct position at);

/* ---- Mutexes ---- */

void mt_sched_mutex_lock(struct thread *self, const void *mutex, struct position at);
bool mt_sched_mutex_try_lock(struct thread *self, const void *mutex, struct position at);
void mt_sched_mutex_unlock(struct thread *self, const void *mutex, struct position at);

/* Frees it, whoever holds it. Not a step. */
void mt_sched_mutex_reset(const void *mutex);

/* NO_THREAD if it is free. Not a step. */
unsigned mt_sched_mutex_owner(const void *mutex);

/* The parts of a lock that may give up. The guard's subject is the mutex's state. */
extern const struct guard mt_sched_mutex_guard;
struct mutex *mt_sched_mutex_at(const void *address);
bool mt_sched_mutex_attempt(struct thread *self, struct mutex *state, const struct guard *guard,
                            struct position at);

/* ---- Condition variables ---- */

void mt_sched_cond_wait(struct thread *self, const void *cond, const void *mutex,
                        struct position at);
void mt_sched_cond_wake(struct thread *self, const void *cond, bool all, struct position at);

/* One of its waiters, or NO_THREAD. Not a step. */
unsigned mt_sched_cond_waiter(const void *cond);
bool mt_sched_cond_has_had_waiters(const void *cond);

/* The parts of a wait that may give up. The first is a step, and returns the guard's subject. */
extern const struct guard mt_sched_cond_guard;
struct cond *mt_sched_cond_approach(struct thread *self, const void *cond, struct position at);
void mt_sched_cond_enter(struct thread *self, struct cond *state);
/* Returns whether it was still waiting for a signal. */
bool mt_sched_cond_leave(struct thread *self, struct cond *state);

#endif
