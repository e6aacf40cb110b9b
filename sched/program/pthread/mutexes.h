/* What a condition variable needs of its mutex. */
#ifndef SCHED_PROGRAM_PTHREAD_MUTEXES_H
#define SCHED_PROGRAM_PTHREAD_MUTEXES_H

#include <pthread.h>
#include <stdbool.h>

#include "sched/base/position.h"

/* Whether an unlock by the running thread would give EPERM. */
bool mt_sched_refuses_unlock(const pthread_mutex_t *mutex);

int mt_sched_lock_mutex(pthread_mutex_t *mutex, int64_t deadline, struct position at);
int mt_sched_unlock_mutex(pthread_mutex_t *mutex, struct position at);

#endif
