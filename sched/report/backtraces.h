/* Stacks and places as a reader wants them: with inlined functions, and without the scheduler's.
 * These read debug information, so they are for a process that has failed. */
#ifndef SCHED_REPORT_BACKTRACES_H
#define SCHED_REPORT_BACKTRACES_H

#include "sched/core/stacks.h"
#include "sched/symbols/frames.h"

enum {
    MAX_FRAMES = 128
};

struct backtrace {
    unsigned count;
    bool is_cut; /* there are more callers */
    const struct frame *frames[MAX_FRAMES];
    struct position at;
};

/* How a thread with this stack got to that position. Either may be missing. */
void mt_sched_backtrace(struct backtrace *backtrace, const struct stack *stack, struct position at);

/* The same, in the arena. */
const struct backtrace *mt_sched_backtrace_of(const struct stack *stack, struct position at);

bool mt_sched_are_alike(const struct backtrace *a, const struct backtrace *b);

bool mt_sched_stack_passes(const struct stack *stack, struct position at);

/* The innermost line of the user's own, as file:line without the folder; or NULL. */
const char *mt_sched_users_place(const struct backtrace *backtrace);

/* Calls put with a line for each frame. Below the user's innermost comes its source, with so many
 * lines around it. */
void mt_sched_backtrace_lines(const struct backtrace *backtrace, unsigned context,
                              void (*put)(const char *line));

#endif
