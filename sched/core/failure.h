/* How an execution ends badly. */
#ifndef SCHED_CORE_FAILURE_H
#define SCHED_CORE_FAILURE_H

#include <stdarg.h>

#include "sched/core/event.h"

enum exit_status {
    STATUS_PASSED,
    STATUS_FAILED,
    STATUS_NO_VERDICT
};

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
    uint64_t signature; /* equal for two executions that fail in the same way */
    char verdict[512];  /* a sentence */
    char details[4096]; /* lines */
};

static inline bool failure_is_verdict(enum failure_kind kind)
{
    return kind != FAILURE_NONE && kind < FAILURE_LIMIT;
}

const char *mt_sched_failure_word(enum failure_kind kind);
const char *mt_sched_failure_heading(enum failure_kind kind);

/* Fills in a failure, unless it has a kind already. The signature is of kind, at and format. */
__attribute__((format(printf, 4, 5))) void mt_sched_failure_set(struct failure *failure,
                                                                enum failure_kind kind,
                                                                struct position at,
                                                                const char *format, ...);

/* Adds a line to the details of the failure that the running execution is about to have. */
__attribute__((format(printf, 1, 2))) void mt_sched_detail(const char *format, ...);

/* Fails the running execution. That is the end of the process: its state cannot be trusted. */
__attribute__((format(printf, 3, 4))) _Noreturn void
mt_sched_fail_as(enum failure_kind kind, struct position at, const char *format, ...);

/* The same, for an assertion of the running thread's, from either front end. */
_Noreturn void mt_sched_fail_assertion(struct position at, const char *message);

/* Prints "mt_sched: ..." and exits with STATUS_NO_VERDICT, also from within an execution. */
__attribute__((format(printf, 1, 2))) _Noreturn void mt_sched_give_up(const char *format, ...);

#endif
