/* What a report shows of a trace, whatever its form. All of it is in the arena. */
#ifndef SCHED_REPORT_OUTLINE_H
#define SCHED_REPORT_OUTLINE_H

#include "sched/report/report.h"

enum {
    MAX_LISTED_OPERATIONS = 24 /* of one part */
};

struct line {
    const struct row *row; /* for a fold, the last row that it stands for */
    const char *text;
    const char *place; /* file:line, or "" */
    bool is_fold;
};

/* Operations that one thread did one after another. */
struct part {
    const char *label;
    unsigned count;
    const char **operations;
};

struct outline {
    const struct trace *trace;
    const char *summary;       /* the counts of threads, operations, preemptions and so on */
    struct thread_set threads; /* that have lines */
    bool is_abridged;          /* some steps are left out */
    unsigned part_count, line_count;
    struct part parts[MAX_THREADS + 2];
    struct line *lines;
};

/* A trace of more lines than most_lines is cut down to about that, unless every step is wanted. */
const struct outline *mt_sched_outline(const struct report *report, unsigned most_lines);

#endif
