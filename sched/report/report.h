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
    const char *output;  /* what the program printed */
    const char *command; /* that reproduces it */
};

/* The heading and the sentence. */
void mt_sched_report_headline(FILE *stream, const struct failure *failure);

/* Those, and the details. */
void mt_sched_report_verdict(FILE *stream, const struct failure *failure);

/* The steps, and then the verdict. It keeps within 100 columns, but for stacks and the program's
 * own output, and is in colour if the stream is a terminal. */
void mt_sched_report_text(FILE *stream, const struct report *report);

void mt_sched_report_html(FILE *stream, const struct report *report);

#endif
