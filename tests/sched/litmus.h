/* Small straight-line programs over a few atomics, as data. */
#ifndef TESTS_SCHED_LITMUS_H
#define TESTS_SCHED_LITMUS_H

#include "sched/strategy/dice.h"
#include "tests/sched/harness.h"

enum {
    MOST_THREADS = 4,
    MOST_ACCESSES = 4, /* of one thread */
    LOCATIONS = 3
};

enum verb {
    DONE,
    LOAD,
    STORE,
    EXCHANGE,
    FENCE,
    CLAIM, /* a compare-exchange */
    WEAK_CLAIM,
    AWAIT,       /* loads until it reads something other than 0 */
    LOCKED,      /* a relaxed load and then a store, under a mutex */
    TRY_LOCKED,  /* the same, unless the mutex is busy */
    SPIN_LOCKED, /* the same, under a spinlock */
    POLL_LOCKED, /* the same, under a mutex that it tries until it gets it */
    AWAIT_ANY,   /* loads this location and the next in turn, until one is not 0 */
    EXIT,        /* under a mutex; it ends the outcomes */
    MEET         /* at the barrier; with an odd value, it reads whether it came last */
};

struct instruction {
    enum verb verb;
    unsigned location;
    int order;
    unsigned value; /* to write: 1 to 14 */
    unsigned expected;
    int failure_order;
};

/* Its outcome has a hex digit for each value read, thread by thread, and then one for each
 * location's last value. One that can exit has instead an outcome for each step of each thread. */
struct litmus {
    struct instruction threads[MOST_THREADS][MOST_ACCESSES + 1];
    unsigned quorum;     /* of the barrier */
    unsigned first_twin; /* unless 0, the threads from this one on are alike, and read as a set */
};

#define INSTRUCTION(what, where, how, written) \
    {.verb = (what), .location = (where), .order = (how), .value = (written)}
#define READ(location, order) INSTRUCTION(LOAD, location, order, 0)
#define WRITE(location, value, order) INSTRUCTION(STORE, location, order, value)
#define UPDATE(location, value, order) INSTRUCTION(EXCHANGE, location, order, value)
#define PROGRAM(...) ((struct litmus){.threads = {__VA_ARGS__}})

/* The result lasts until the next explore. */
const struct run *litmus_run(const struct litmus *program, const char *options);

/* The same, of a search that must pass. */
const struct outcomes *litmus_outcomes(const struct litmus *program, const char *options);

/* A program of so many accesses, with verbs up to last_verb. */
struct litmus random_litmus(struct dice *dice, unsigned accesses, enum verb last_verb);

/* Has each thread meet others once, where it can without a deadlock. */
void add_barrier(struct dice *dice, struct litmus *program);

/* Adds copies of the last thread, if there is room. */
void add_twins(struct dice *dice, struct litmus *program);

/* How many random programs a test tries: PROGRAMS in the environment, or else so many. */
unsigned program_count(unsigned usual);

/* Dice for one test. SEED in the environment gives other programs. */
struct dice program_dice(unsigned test);

/* Fails the test, and prints the program, unless all includes some. */
void expect_included(const struct litmus *program, const struct outcomes *all,
                     const struct outcomes *some, const char *complaint);

#endif
