/* Small straight-line programs over a few atomics, as data. */
#ifndef TESTS_SCHED_LITMUS_H
#define TESTS_SCHED_LITMUS_H

#include "sched/strategy/dice.h"
#include "tests/sched/harness.h"

enum {
    MOST_THREADS = 4,
    MOST_ACCESSES = 4, /* of one thread */
    LOCATIONS = 2
};

enum verb {
    DONE,
    LOAD,
    STORE,
    EXCHANGE,
    FENCE,
    CLAIM,     /* a compare-exchange that expects 0 */
    LOCKED,    /* a relaxed load and then a store, under a mutex */
    TRY_LOCKED /* the same, unless the mutex is busy */
};

struct access {
    enum verb verb;
    unsigned location;
    int order;
    unsigned value; /* to write: 1 to 14 */
};

/* Its outcome has a hex digit for each value read, thread by thread, and then one for each
 * location's last value. */
struct litmus {
    struct access threads[MOST_THREADS][MOST_ACCESSES + 1];
};

/* The search must pass. The result lasts until the next explore. */
const struct outcomes *litmus_outcomes(const struct litmus *program, const char *options);

/* A program of so many accesses, with verbs up to last_verb and orders up to strongest. */
struct litmus random_litmus(struct dice *dice, unsigned accesses, enum verb last_verb,
                            int strongest);

/* Fails the test, and prints the program, unless all includes some. */
void expect_included(const struct litmus *program, const struct outcomes *all,
                     const struct outcomes *some, const char *complaint);

#endif
