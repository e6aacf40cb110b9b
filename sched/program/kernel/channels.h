/* A channel is a pipe, a pair of sockets, an eventfd, a timerfd or an epoll set that the program
 * has made. Each is a real one, so that the kernel keeps the rules, but no call is let block on it.
 * What is kept here is which descriptors lead to it, and what happens before what. */
#ifndef SCHED_PROGRAM_KERNEL_CHANNELS_H
#define SCHED_PROGRAM_KERNEL_CHANNELS_H

#include <sys/epoll.h>

#include "sched/program/support/calls.h"

enum {
    MAX_CHANNELS = 512,
    MAX_CHANNEL_DESCRIPTORS = 1024,
    MAX_WATCHES = 1024
};

enum channel_kind {
    PIPE,
    SOCKETS,
    COUNTER, /* this and the rest have one end */
    TIMER,   /* really an eventfd, which we add to as virtual time passes */
    WATCH_SET
};

struct end {
    struct channel *channel;
    unsigned descriptor_count;
    int shut; /* a bit for each of SHUT_RD and SHUT_WR */

    /* What comes to this end: in bytes, or in messages if it keeps them apart. */
    uint64_t sent, received;
    struct delivery *first, *last;
    struct clock changed; /* by anything but a write: a close of the far end, say */
};

struct channel {
    enum channel_kind kind;
    int variety; /* the sockets' type, a timer's clock, O_DIRECT or EFD_SEMAPHORE */
    enum {
        INSIDE,
        INHERITED, /* by a child, or from a parent */
        OUTSIDE
    } reach;
    struct end ends[2];
    int64_t expiry, period; /* of a timer; 0 for none */
};

/* An entry of an epoll set. */
struct watch {
    struct end *set, *watched; /* set is NULL if it is free */
    int descriptor;
    struct epoll_event event;
    bool has_edge; /* to report, when the program was paused */
};

extern struct channels {
    struct end *ends[MAX_CHANNEL_DESCRIPTORS];
    struct channel all[MAX_CHANNELS];
    struct watch watches[MAX_WATCHES];
    unsigned descriptor_bound, count, watch_count; /* past which none has been used */
    uint32_t version;                              /* moves on when readiness may have changed */
    bool is_in_use;                                /* beyond making and closing them */
} mt_sched_channels;

#define FOR_EACH_WATCH(watch)                                \
    for (struct watch * (watch) = mt_sched_channels.watches; \
         (watch) < mt_sched_channels.watches + mt_sched_channels.watch_count; (watch)++)

static inline struct end *far_end(struct end *end)
{
    struct channel *channel = end->channel;

    return channel->kind < COUNTER ? &channel->ends[end == channel->ends] : end;
}

/* Which number a new descriptor gets depends on the other threads, so a step comes before it. */
void mt_sched_step_to_new_descriptor(struct position at);

/* So it does before a call that reads or changes how a channel is set up. */
void mt_sched_step_to_settings(int descriptor, struct position at);

/* Notes a new one, and returns its first descriptor. A negative one is an error, and goes through.
 */
int mt_sched_add_channel(enum channel_kind kind, int variety, const int *descriptors);

/* What the descriptor leads to, however far that reaches; or NULL. */
struct end *mt_sched_end_at(int descriptor);

/* The same, if it is within this process and an execution is under way. */
struct end *mt_sched_inner_end_at(int descriptor);

/* Whether it is closed, and another thread could be given its number. */
bool mt_sched_may_become_a_channel(int descriptor);

/* Whether it can block, as files do not. */
bool mt_sched_is_channel(int descriptor);

/* Refuses a call on a channel that leads outside, unless this is the lead-in. Returns whether it
 * is such a one. */
bool mt_sched_check_reach(int descriptor, const char *call, struct position at);

/* From now on its channel counts as leading outside. */
void mt_sched_lose_sight_of(int descriptor);

/* The program is about to have a child. */
void mt_sched_channels_are_inherited(void);

/* Version 1 of the rules could make, set up and close channels with no step, until one was used. */
static inline bool channels_take_steps(void)
{
    return has_rules(2) || mt_sched_channels.is_in_use;
}

/* One poll can see them all, so all steps on channels are steps on one object. */
void mt_sched_channel_step(const struct guard *guard, void *subject, struct position at);
extern char mt_sched_descriptors[1];

/* ---- A write happens before the read that sees it ---- */

void mt_sched_deliver(struct end *to, uint64_t amount);

/* The running thread sees so much of what has come, and may take it. */
void mt_sched_receive(struct end *end, uint64_t amount, bool takes);

/* The running thread changes what the end will report, or learns of such changes. */
void mt_sched_change_end(struct end *end);
void mt_sched_see_changes(const struct end *end);

/* It is told of these events at the end, as poll and epoll name them. */
void mt_sched_see_events(struct end *end, unsigned events);

#endif
