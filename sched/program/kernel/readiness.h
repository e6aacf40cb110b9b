/* Waiting until one of some descriptors is ready. */
#ifndef SCHED_PROGRAM_KERNEL_READINESS_H
#define SCHED_PROGRAM_KERNEL_READINESS_H

#include <poll.h>
#include <signal.h>

#include "sched/program/kernel/wait.h"

struct poll {
    const char *call;
    struct pollfd *descriptors;
    nfds_t count;
    int64_t deadline;
    const sigset_t *mask; /* for the length of the wait, or NULL */
    struct position at;
};

/* Returns as poll does. No other thread runs between what it saw and its return. */
int mt_sched_poll(const struct poll *poll);

#endif
