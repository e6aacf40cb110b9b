#include "sched/core/failure.h"

#include <signal.h>
#include <stdio.h>

#include "sched/base/hash.h"
#include "sched/base/libc.h"
#include "sched/core/current.h"
#include "sched/core/trace.h"

static const struct {
    const char *word, *heading;
} kinds[] = {[FAILURE_NONE] = {"none", "no failure"},
#define ROW(constant, word, heading) [constant] = {#word, heading},
             FAILURE_KINDS(ROW)};

const char *mt_sched_failure_word(enum failure_kind kind)
{
    return kinds[kind].word;
}

const char *mt_sched_failure_heading(enum failure_kind kind)
{
    return kinds[kind].heading;
}

/* Returns false if there is a failure already. */
static bool claim(struct failure *failure, enum failure_kind kind, struct position at,
                  const char *pattern)
{
    if (failure->kind != FAILURE_NONE)
        return false;
    failure->kind = kind;
    failure->signature = hash_text(hash_text(hash_mix(kind, at.line), pattern), at.file ?: "");
    return true;
}

void mt_sched_failure_set(struct failure *failure, enum failure_kind kind, struct position at,
                          const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    if (claim(failure, kind, at, format)) {
        failure->from_outside = true;
        vsnprintf(failure->verdict, sizeof failure->verdict, format, arguments);
    }
    va_end(arguments);
}

void mt_sched_detail(const struct phrase *line)
{
    struct execution *execution = &mt_sched_execution;
    struct statement *detail = arena_allocate(sizeof *detail);

    *detail = (struct statement){line};
    *(execution->details ? &execution->last_detail->next : &execution->details) = detail;
    execution->last_detail = detail;
}

void mt_sched_record_failure(enum failure_kind kind, struct position at,
                             const struct phrase *verdict)
{
    const struct execution *execution = &mt_sched_execution;
    struct thread *running = mt_sched_running;

    if (!claim(&execution->plan.result->failure, kind, at, verdict->terms[0].text))
        return;
    mt_sched_running = NULL; /* what the report calls and allocates is not the program's */
    execution->plan.observers->word_failure(execution, running, at,
                                            &(struct statement){verdict, execution->details});
    mt_sched_running = running;
}

void mt_sched_fail_as(enum failure_kind kind, struct position at, const struct phrase *verdict)
{
    mt_sched_record_failure(kind, at, verdict);
    mt_sched_running = NULL; /* what runs from here on is not the program */
    mt_sched_execution.plan.on_failure();
    if (mt_sched_execution.plan.stops_at_failure)
        REAL(raise)(SIGTRAP);
    mt_sched_exit(STATUS_FAILED);
}

void mt_sched_fail_assertion(struct position at, const char *message)
{
    const struct thread *self = mt_sched_running;

    TRACE_ROW(self, ROW_NOTE, at, "fails: {}", message);
    FAIL(FAILURE_ASSERTION, at, "T{} at {}: {}", self->id, at, message);
}
