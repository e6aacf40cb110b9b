#include "sched/core/failure.h"

#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#include "sched/core/hash.h"
#include "sched/core/names.h"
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

__attribute__((format(printf, 4, 0))) static void set(struct failure *failure,
                                                      enum failure_kind kind, struct position at,
                                                      const char *format, va_list arguments)
{
    if (failure->kind != FAILURE_NONE)
        return;
    failure->kind = kind;
    failure->signature = hash_text(hash_text(hash_mix(kind, at.line), format), at.file ?: "");
    vsnprintf(failure->verdict, sizeof failure->verdict, format, arguments);
}

void mt_sched_failure_set(struct failure *failure, enum failure_kind kind, struct position at,
                          const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    set(failure, kind, at, format, arguments);
    va_end(arguments);
}

void mt_sched_detail(const char *format, ...)
{
    static const char cut[] = "(and more)\n";
    struct failure *failure = &now.result->failure;
    size_t used = strlen(failure->details);
    char line[512];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);

    if (used + sizeof line + sizeof cut < sizeof failure->details)
        snprintf(failure->details + used, sizeof line + 1, "%s\n", line);
    else if (!strstr(failure->details, cut))
        memcpy(failure->details + used, cut, sizeof cut);
}

void mt_sched_fail_as(enum failure_kind kind, struct position at, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    set(&now.result->failure, kind, at, format, arguments);
    va_end(arguments);
    now.current = NULL; /* what runs from here on is not the program */
    now.plan.on_failure();
    _exit(STATUS_FAILED);
}

void mt_sched_fail_assertion(struct position at, const char *message)
{
    TRACE_ROW(ROW_NOTE, at, "fails: %s", message);
    mt_sched_fail_as(FAILURE_ASSERTION, at, "T%u at %s: %s", now.current->id, mt_sched_where(at),
                     message);
}

void mt_sched_give_up(const char *format, ...)
{
    char text[PATH_MAX + 512];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (now.current)
        mt_sched_fail_as(FAILURE_UNSUPPORTED, NOWHERE, "%s.", text);
    fprintf(stderr, "mt_sched: %s\n", text);
    _exit(STATUS_NO_VERDICT);
}
