/* The lines and stacks that follow a failure's verdict. */
#ifndef SCHED_REPORT_DETAILS_H
#define SCHED_REPORT_DETAILS_H

#include "sched/report/backtraces.h"

enum {
    MAX_SHOWN_STACKS = 2 * MAX_THREADS
};

struct details {
    struct failure *failure; /* which holds their text */
    struct thread_set spoken_of;
    unsigned shown_count;
    struct shown {
        const struct backtrace *backtrace;
        unsigned thread;
    } shown[MAX_SHOWN_STACKS];
};

void mt_sched_add_detail(struct details *details, const char *text);

/* Says the caption first, if there is one. A crowd of threads with one stack shows it twice. */
void mt_sched_add_stack(struct details *details, const char *caption, unsigned thread,
                        const struct backtrace *backtrace);

bool mt_sched_has_shown(const struct details *details, unsigned thread,
                        const struct backtrace *backtrace);

#endif
