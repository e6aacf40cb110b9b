/* A test program is a set of cases, each with what the scheduler must say of it:
 *
 *     CASE(name, options, exit status, extended regex for the output) { the body of main }
 *
 * Its argument names the case to run. Built with plain cc and given none, it lists them. */
#ifndef TESTS_PROGRAM_CASE_H
#define TESTS_PROGRAM_CASE_H

#include <assert.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct test_case {
    const char *name, *options;
    int status;
    const char *pattern;
    void (*run)(void);
} cases[64];

static int case_count;

#define CASE(name, options, status, pattern)                                             \
    static void name(void);                                                              \
    __attribute__((constructor)) static void add_##name(void)                            \
    {                                                                                    \
        cases[case_count++] = (struct test_case){#name, options, status, pattern, name}; \
    }                                                                                    \
    static void name(void)

#define PASSES(name, options) CASE(name, options, 0, "no failure in")

/* It must pass too when it is built with plain cc, which shows that what it expects is true. */
#define ALSO_NATIVELY(name, options) CASE(name, options, 0, "no failure in|also natively")

#define THREAD(name)                                       \
    static void name##_body(intptr_t index);               \
    __attribute__((unused)) static void *name(void *index) \
    {                                                      \
        name##_body((intptr_t)index);                      \
        return NULL;                                       \
    }                                                      \
    static void name##_body(intptr_t index __attribute__((unused)))

/* Runs so many threads of one function and then one of another, if it is not NULL. */
static inline void run_crowd(int count, void *(*each)(void *), void *(*last)(void *))
{
    pthread_t threads[256];

    for (intptr_t i = 0; i < count + !!last; i++)
        pthread_create(&threads[i], NULL, i < count ? each : last, (void *)i);
    for (int i = 0; i < count + !!last; i++)
        pthread_join(threads[i], NULL);
}

#define run_pair(first, second) run_crowd(1, first, second)

/* Until its first thread a program runs only once, and as it would with no scheduler. */
THREAD(do_nothing)
{
}

#define begin_search() run_crowd(1, do_nothing, NULL)

int main(int argc, char **argv)
{
    for (const struct test_case *each = cases; each < cases + case_count; each++) {
        if (argc == 1) {
            printf("%s;%s;%d;%s\n", each->name, each->options, each->status, each->pattern);
        } else if (strcmp(argv[1], each->name) == 0) {
            each->run();
            return 0;
        }
    }
    return argc == 1 ? 0 : 99;
}

#endif
