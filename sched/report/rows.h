/* The last touches to a trace, which only the process that has failed can give. */
#ifndef SCHED_REPORT_ROWS_H
#define SCHED_REPORT_ROWS_H

#include "sched/core/trace.h"
#include "sched/report/names.h"

/* Marks the thread's latest row at that position, up to that step, as one that the verdict cites.
 */
void mt_sched_cite_row(struct trace *trace, unsigned thread, struct position at, uint32_t step);

/* Gives each row its best words, its place, and the text of its stack. */
void mt_sched_finish_rows(struct trace *trace, const char *(*best_words)(const struct mention *));

#endif
