/* The life of a lock, a condition variable, a barrier or a semaphore, from init to destroy. */
#ifndef SCHED_PROGRAM_PTHREAD_LIVES_H
#define SCHED_PROGRAM_PTHREAD_LIVES_H

#include "sched/program/kernel/company.h"
#include "sched/program/kernel/wait.h"

struct species {
    const char *name;

    /* A thread that holds the object or waits for it, or NO_THREAD. */
    unsigned (*user)(const void *object);

    /* How many bytes each call wrote under version 1 of the rules, where a write can be a step. */
    uint8_t first_init_size, first_destroy_size;
};

/* Both are writes to the object, and fail if it is in use. */
void mt_sched_begin_life(const struct species *species, void *object, struct position at);
void mt_sched_end_life(const struct species *species, void *object, struct position at);

/* Fails if the object has been destroyed. The verb is for the report. */
void mt_sched_check_alive(const struct species *species, const void *object, const char *verb,
                          struct position at);

/* Another thread that is about to take a step on the object, or is blocked there; or NO_THREAD. */
unsigned mt_sched_thread_at(const void *object);

/* A lead-in that has forked may share the object with a process that we cannot see. */
#define PASS_IF_SHARED(is_shared, name, ...)                          \
    if (!mt_sched_running || (mt_sched_has_company() && (is_shared))) \
    return REAL(name)(__VA_ARGS__)

#endif
