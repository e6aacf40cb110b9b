/* A program of named cases, of which its argument picks one. */
#ifndef TESTS_ENGINE_CASES_H
#define TESTS_ENGINE_CASES_H

#include <assert.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct named_case {
    const char *name;
    void (*run)(void);
};

#define NAMED(function) {#function, function}

static inline void run_named(const struct named_case *cases, const char *name)
{
    while (strcmp(cases->name, name) != 0)
        cases++;
    cases->run();
}

static inline void *do_nothing(void *unused)
{
    return unused;
}

static inline void run_thread(void *(*function)(void *))
{
    pthread_t thread;

    assert(pthread_create(&thread, NULL, function, NULL) == 0 && pthread_join(thread, NULL) == 0);
}

/* What comes before this runs once, and what comes after it in every execution. */
#define begin_search() run_thread(do_nothing)

#endif
