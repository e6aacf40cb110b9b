/* The pieces of the page that hold the program's text. */
#ifndef SCHED_REPORT_MARKUP_H
#define SCHED_REPORT_MARKUP_H

#include <stdio.h>

#include "sched/core/trace.h"

/* Writes text between two pieces of markup. All that comes from the program goes through here. */
void mt_sched_put_html(FILE *stream, const char *before, const char *text, const char *after);

/* The lists as boxes and arrows, and a caption. */
void mt_sched_put_html_picture(FILE *stream, const struct picture *picture);

#endif
