/* Runs a test's body on more threads than there are cores. */
#ifndef TESTS_THREADS_CROWD_H
#define TESTS_THREADS_CROWD_H

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "tests/cmocka.h"

/* cmocka's assertions work on the main thread only. */
#define REQUIRE(condition) ((condition) ? (void)0 : requirement_failed(#condition, __LINE__))

static inline _Noreturn void requirement_failed(const char *condition, int line)
{
    fprintf(stderr, "line %d: %s is false\n", line, condition);
    abort();
}

enum {
    MAX_WORKERS = 256
};

struct worker {
    int id;
    int rounds;
    uint32_t random;
    long added, removed, touched; /* whatever the test counts; summed at the end */
    pthread_t thread;
    pthread_barrier_t *start;
    void (*round)(struct worker *, int number);
};

static inline unsigned pick(struct worker *self, unsigned choices)
{
    self->random = self->random * 1664525 + 1013904223;
    return (self->random >> 16) % choices;
}

static inline void *worker_main(void *argument)
{
    struct worker *self = argument;

    pthread_barrier_wait(self->start);
    for (int number = 0; number < self->rounds; number++)
        self->round(self, number);
    return NULL;
}

/* Shares `rounds` calls of `round` among the threads, and returns the sums of their counts. */
static inline struct worker run_crowd(int rounds, void (*round)(struct worker *, int number))
{
    static struct worker workers[MAX_WORKERS];
    long wanted = 2 * sysconf(_SC_NPROCESSORS_ONLN) + 4;
    int count = wanted < MAX_WORKERS ? (int)wanted : MAX_WORKERS;
    struct worker sums = {0};
    pthread_barrier_t start;

    pthread_barrier_init(&start, NULL, count);
    for (int i = 0; i < count; i++) {
        workers[i] = (struct worker){
            .id = i, .rounds = rounds / count, .random = i, .start = &start, .round = round};
        REQUIRE(pthread_create(&workers[i].thread, NULL, worker_main, &workers[i]) == 0);
    }
    for (int i = 0; i < count; i++) {
        pthread_join(workers[i].thread, NULL);
        sums.added += workers[i].added;
        sums.removed += workers[i].removed;
        sums.touched += workers[i].touched;
    }
    pthread_barrier_destroy(&start);
    return sums;
}

#endif
