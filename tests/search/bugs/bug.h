/* Programs with one bug each, on which tools/bench search measures the sampling strategies. */
#ifndef TESTS_SEARCH_BUGS_BUG_H
#define TESTS_SEARCH_BUGS_BUG_H

#include "../../program/case.h"

/* With plain accesses as steps, the default search must find it within so many executions. */
#define BUG(name, runs, pattern) CASE(name, "races=0:runs=" #runs, 1, pattern)

#define LOCKED(mutex, ...)           \
    do {                             \
        pthread_mutex_lock(mutex);   \
        __VA_ARGS__;                 \
        pthread_mutex_unlock(mutex); \
    } while (0)

static inline pthread_t start(void *(*run)(void *), intptr_t index)
{
    pthread_t thread;

    pthread_create(&thread, NULL, run, (void *)index);
    return thread;
}

static inline pthread_mutex_t *new_mutex(void)
{
    pthread_mutex_t *mutex = malloc(sizeof(pthread_mutex_t));

    pthread_mutex_init(mutex, NULL);
    return mutex;
}

/* Runs so many threads of one function, and so many of another. */
static inline void run_crowds(int firsts, void *(*first)(void *), int seconds,
                              void *(*second)(void *))
{
    pthread_t threads[256];

    for (int i = 0; i < firsts + seconds; i++)
        pthread_create(&threads[i], NULL, i < firsts ? first : second, (void *)(intptr_t)i);
    for (int i = 0; i < firsts + seconds; i++)
        pthread_join(threads[i], NULL);
}

#endif
