/* What comes of an execution, as data. */
#ifndef SCHED_CORE_RESULT_H
#define SCHED_CORE_RESULT_H

#include <stdbool.h>
#include <stddef.h>

#include "sched/base/position.h"
#include "sched/core/schedule.h"

/* Each is X(constant, the word in files and function names, the report's heading). */
#define FAILURE_KINDS(X)                                                \
    X(FAILURE_ASSERTION, assertion, "assertion failed")                 \
    X(FAILURE_RACE, data_race, "data race")                             \
    X(FAILURE_USE_AFTER_FREE, use_after_free, "use after free")         \
    X(FAILURE_DOUBLE_FREE, double_free, "double free")                  \
    X(FAILURE_MISUSE, misuse, "misuse")                                 \
    X(FAILURE_CORRUPT_LIST, corrupt_list, "corrupt list")               \
    X(FAILURE_NOT_LINEARIZABLE, not_linearizable, "not linearizable")   \
    X(FAILURE_DEADLOCK, deadlock, "deadlock")                           \
    X(FAILURE_NEVER_RELEASED, never_released, "never released")         \
    X(FAILURE_LIVELOCK, livelock, "livelock")                           \
    X(FAILURE_STACK_OVERFLOW, stack_overflow, "stack overflow")         \
    X(FAILURE_SIGNAL, signal, "fatal signal")                           \
    X(FAILURE_SANITIZER, sanitizer, "sanitizer error")                  \
    X(FAILURE_LEAK, leak, "memory leak")                                \
    X(FAILURE_EXIT, exit, "bad exit")                                   \
    X(FAILURE_HEAP_OVERFLOW, heap_overflow, "heap overflow")            \
    X(FAILURE_USE_AFTER_RETURN, use_after_return, "use after return")   \
    /* From here on the program is not shown to be at fault. */         \
    X(FAILURE_LIMIT, limit, "no verdict: a limit was hit")              \
    X(FAILURE_UNSUPPORTED, unsupported, "no verdict: unsupported call") \
    X(FAILURE_DIVERGED, diverged, "no verdict: the replay diverged")    \
    X(FAILURE_NONDETERMINISTIC, nondeterministic, "no verdict: the program is not deterministic")

enum failure_kind {
    FAILURE_NONE,
#define CONSTANT(constant, word, heading) constant,
    FAILURE_KINDS(CONSTANT)
#undef CONSTANT
    FAILURE_KIND_COUNT
};

struct failure {
    enum failure_kind kind;
    bool from_outside;   /* the supervisor saw it, and not the execution */
    uint64_t signature;  /* equal for two executions that fail in the same way */
    char verdict[512];   /* a sentence */
    char details[32768]; /* lines; one that begins with a space is to be shown as it is */
};

static inline bool failure_is_verdict(enum failure_kind kind)
{
    return kind != FAILURE_NONE && kind < FAILURE_LIMIT;
}

/* What an execution met that the model leaves out. search/verdict.c has the words for each. */
enum omission {
    OMITS_RACES_OF_ENDED_THREADS = 1 << 0,
    OMITS_STANDARD_INPUT = 1 << 1,
    OMITS_OLD_FREES = 1 << 2,
    OMITS_IO_URING = 1 << 3,
    OMITS_CHOICES_OF_A_FUTEX = 1 << 4,
    OMITS_OLD_STORES = 1 << 5,
    OMITS_PASSED_RACES = 1 << 6,
    OMITS_PRECOMPILED_ACCESSES = 1 << 11,
    OMITS_OVERTAKEN_SLEEPS = 1 << 12,
    OMITS_UNDONE_ATTEMPTS = 1 << 13,
    OMITS_DIFFERENCES_OF_TWINS = 1 << 14,
    OMITS_PASSING_OF_TIME = 1 << 15,
    OMITS_OTHER_PROCESSORS = 1 << 16
};

enum {
    OMISSIONS_OF_REDUCTIONS =
        /* not a sample's */
        OMITS_UNDONE_ATTEMPTS | OMITS_DIFFERENCES_OF_TWINS | OMITS_PASSING_OF_TIME
};

enum {
    MAX_NEW_SITES = 256
};

/* Kept current at every step, since the process can die at any of them. */
struct result {
    uint32_t steps, threads, preemptions, stale_reads;
    uint32_t settled_turns; /* the turns after these are what the fair default would do */
    uint32_t omissions;     /* enum omission, or-ed */
    uint32_t new_site_count;
    uint64_t racing_pair;  /* if the failure is a race, a hash of its two sites */
    uint64_t merged_steps; /* that long loops took as part of others, and steps leaves out */
    uint64_t digest;       /* of the steps, free of addresses */

    /* Each of these shows that a reduction of the exhaustive search does not fit the program. */
    bool last_arrival_matters, tells_twins_apart, had_near_race;

    /* Among threads, it looked at a clock or a timer; a sleep or a timeout moved the clock. */
    bool watches_time, skips_time;

    /* The first sleep or timeout that ended sooner than it would with sleeps=exact. */
    struct position overtaken;
    struct failure failure;
    uint64_t new_sites[MAX_NEW_SITES]; /* of races that passed, and are no switch points yet */
    struct schedule schedule;
};

/* Copies only what is in use. */
static inline void result_copy(struct result *to, const struct result *from)
{
    memcpy(to, from, offsetof(struct result, failure.verdict));
    to->failure.verdict[0] = to->failure.details[0] = '\0';
    if (from->failure.kind) {
        memcpy(to->failure.verdict, from->failure.verdict, sizeof to->failure.verdict);
        memcpy(to->failure.details, from->failure.details, strlen(from->failure.details) + 1);
    }
    if (from->new_site_count)
        memcpy(to->new_sites, from->new_sites, from->new_site_count * sizeof *to->new_sites);
    schedule_copy(&to->schedule, &from->schedule);
}

#endif
