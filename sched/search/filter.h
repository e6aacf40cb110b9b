/* A seccomp filter that stops a worker just before any system call whose effect would outlast the
 * execution. It sees the C library's own calls too, which no list of replaced functions could. */
#ifndef SCHED_SEARCH_FILTER_H
#define SCHED_SEARCH_FILTER_H

#include "sched/search/descriptors.h"

/* How a program gets from one execution to the next. A search starts with the cheapest, and moves
 * down the list as executions turn out to need more. */
enum isolation {
    RESTORES_MEMORY,
    RESTORES_DESCRIPTORS, /* too, and the signal mask */
    FORKS
};

/* What an execution was about to do. */
struct lasting_call {
    enum isolation needs;
    bool is_lacking; /* text names no call, but what the system lacks */
    char text[64];
    char path[256]; /* of a file that it would change, which not even a fork puts back; or "" */
};

/* Such a call is to fill in *call, and end the process. Till then, call->needs is what is in force.
 */
void mt_sched_on_lasting_call(struct lasting_call *call);

/* Returns false if the system has no filters. */
bool mt_sched_filter_calls(struct descriptor_bounds descriptors, enum isolation isolation);

#endif
