/* Runs scenarios through the whole driver, each in a process of its own, and tells what came of it.
 */
#ifndef TESTS_SCHED_HARNESS_H
#define TESTS_SCHED_HARNESS_H

#include <mt_sched.h>

#include "tests/cmocka.h"

#define RELAXED __ATOMIC_RELAXED
#define ACQUIRE __ATOMIC_ACQUIRE
#define RELEASE __ATOMIC_RELEASE
#define ACQ_REL __ATOMIC_ACQ_REL
#define SEQ_CST __ATOMIC_SEQ_CST

/* Opens a thread's function that has no use for its argument. */
#define THREAD(name) static void name(void *argument __attribute__((unused)))

typedef void scenario(void);
typedef void thread_function(void *);

enum {
    MAX_OUTCOMES = 4096
};

struct outcomes {
    unsigned count;
    uint64_t values[MAX_OUTCOMES]; /* ascending */
};

struct run {
    int status;
    char output[1 << 16]; /* with each run of blanks and line ends as one space */
    char replay[512];     /* the file that it says to reproduce from, or "" */
    struct outcomes outcomes;
};

/* The options are printf-style. The result lasts until the next call. */
__attribute__((format(printf, 2, 3))) const struct run *explore(scenario *run, const char *options,
                                                                ...);

/* For a scenario: adds to its run's outcomes. */
void record_outcome(uint64_t value);

void outcomes_add(struct outcomes *outcomes, uint64_t value);
bool outcomes_have(const struct outcomes *outcomes, uint64_t value);
bool outcomes_include(const struct outcomes *all, const struct outcomes *some);

/* For a scenario: spawns each function with its index as the argument, and joins them all. */
#define run_threads(...) run_threads_((thread_function *[]){__VA_ARGS__, NULL})
void run_threads_(thread_function *const *functions);

/* Fails the test unless the run had this status, and its output matches the extended regex. */
#define expect(run, status, pattern) expect_(run, status, pattern, __FILE__, __LINE__)
void expect_(const struct run *run, int status, const char *pattern, const char *file, int line);

#define expect_failure(run, pattern) expect(run, 1, pattern)
#define expect_no_verdict(run, pattern) expect(run, 2, pattern)
#define expect_pass(run) expect(run, 0, "no failure in")

/* A path in the test's own folder. It lasts until the next call. */
const char *scratch(const char *name);

#endif
