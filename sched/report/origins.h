/* Where the objects and threads of a failure come from. */
#ifndef SCHED_REPORT_ORIGINS_H
#define SCHED_REPORT_ORIGINS_H

#include "sched/report/details.h"
#include "sched/report/names.h"

/* Says what each object in the sentences is, and who allocated and freed it. */
void mt_sched_add_objects(struct details *details, const struct sentence *sentences,
                          struct trace *trace);

/* Says where the threads were started that the details have spoken of. */
void mt_sched_add_starts(struct details *details);

#endif
