/* How an execution ends badly. */
#ifndef SCHED_CORE_FAILURE_H
#define SCHED_CORE_FAILURE_H

#include "sched/base/give_up.h"
#include "sched/core/phrase.h"
#include "sched/core/result.h"

const char *mt_sched_failure_word(enum failure_kind kind);
const char *mt_sched_failure_heading(enum failure_kind kind);

/* From outside an execution: fills in a failure, unless it has a kind already. */
__attribute__((format(printf, 4, 5))) void mt_sched_failure_set(struct failure *failure,
                                                                enum failure_kind kind,
                                                                struct position at,
                                                                const char *format, ...);

/* ---- The execution under way. The macros take what PHRASE does. ---- */

/* Adds a line to the details of the failure that it is about to have. */
#define DETAIL(...) mt_sched_detail(PHRASE(__VA_ARGS__))
void mt_sched_detail(const struct phrase *line);

/* Records its failure, unless it has one. Two are the same if kind, place and pattern are. The
 * report adds the running thread's stack, and what it knows of each object and moment that is
 * named. */
void mt_sched_record_failure(enum failure_kind kind, struct position at,
                             const struct phrase *verdict);

/* The same, and then ends the process, whose state cannot be trusted. */
#define FAIL(kind, at, ...) mt_sched_fail_as(kind, at, PHRASE(__VA_ARGS__))
_Noreturn void mt_sched_fail_as(enum failure_kind kind, struct position at,
                                const struct phrase *verdict);

/* For an assertion of the running thread's, from either front end. */
_Noreturn void mt_sched_fail_assertion(struct position at, const char *message);

#endif
