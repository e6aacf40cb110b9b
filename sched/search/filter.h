/* A seccomp filter that stops a worker just before any system call whose effect would outlast the
 * execution. It sees the C library's own calls too, which no list of replaced functions could. */
#ifndef SCHED_SEARCH_FILTER_H
#define SCHED_SEARCH_FILTER_H

#include "sched/search/descriptors.h"

/* What an execution was about to do. */
struct lasting_call {
    enum {
        LASTS_NOWHERE,
        LASTS_IN_PROCESS, /* a fork would contain it */
        LASTS_IN_FILES    /* nothing would */
    } lasts;
    bool is_lacking; /* text names no call, but what the system lacks */
    char text[256];
};

/* Such a call is to fill in *call, and end the process. */
void mt_sched_on_lasting_call(struct lasting_call *call);

/* Returns false if the system has no filters. */
bool mt_sched_filter_calls(struct descriptor_bounds descriptors, bool lets_files_change);

#endif
