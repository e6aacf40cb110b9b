/* The report of a failure, as text and as a page. */
#ifndef SCHED_REPORT_REPORT_H
#define SCHED_REPORT_REPORT_H

#include <stdio.h>

#include "sched/core/failure.h"
#include "sched/core/trace.h"

struct report {
    const char *scenario;
    const struct result *result;
    const struct trace *trace;
    const char *output; /* what the program printed */
};

/* The heading, the sentence and the details, alone. */
void mt_sched_report_verdict(FILE *stream, const struct failure *failure);

/* Within 100 columns, but for the program's own output. In colour if the stream is a terminal. */
void mt_sched_report_text(FILE *stream, const struct report *report);

void mt_sched_report_html(FILE *stream, const struct report *report);

#endif
