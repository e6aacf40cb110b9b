/* The ways to learn whether a descriptor is ready: poll, select, epoll and FIONREAD. */
#include <sys/ioctl.h>
#include <sys/select.h>

#include "sched/program/kernel/channels.h"
#include "sched/program/kernel/numbered.h"
#include "sched/program/kernel/readiness.h"

#define AFTER_MILLISECONDS(count) \
    ((count) < 0 ? NULL : &(struct timespec){(count) / 1000, (count) % 1000 * MILLISECOND})

/* ---- poll. With no descriptor to watch, it and select are old ways to sleep. ---- */

static int poll_for(const char *call, struct pollfd *descriptors, nfds_t count,
                    const struct timespec *time, const sigset_t *mask)
{
    if (!count && time && !mask)
        return nanosleep(time, NULL);
    return mt_sched_poll(
        &(struct poll){call, descriptors, count, mt_sched_timeout(time), mask, CALLER});
}

REPLACES int ppoll(struct pollfd *descriptors, nfds_t count, const struct timespec *time,
                   const sigset_t *mask)
{
    PASS_IF_OUTSIDE(ppoll, descriptors, count, time, mask);
    return FORWARD(poll_for(__func__, descriptors, count, time, mask));
}
BY_NUMBER(ppoll)

REPLACES int poll(struct pollfd *descriptors, nfds_t count, int milliseconds)
{
    PASS_IF_OUTSIDE(poll, descriptors, count, milliseconds);
    return FORWARD(poll_for(__func__, descriptors, count, AFTER_MILLISECONDS(milliseconds), NULL));
}
OLD_CALLS(BY_NUMBER(poll))

/* ---- select ---- */

enum {
    SETS = 3
};

static const short asked_by[SETS] = {POLLIN, POLLOUT, POLLPRI};
static const short shown_by[SETS] = {POLLIN | POLLHUP | POLLERR, POLLOUT | POLLERR, POLLPRI};

static nfds_t from_sets(int bound, fd_set *const sets[SETS], struct pollfd *descriptors)
{
    nfds_t count = 0;

    for (int descriptor = 0; descriptor < bound; descriptor++) {
        int events = 0;

        for (unsigned set = 0; set < SETS; set++)
            events |= sets[set] && FD_ISSET(descriptor, sets[set]) ? asked_by[set] : 0;
        if (events)
            descriptors[count++] = (struct pollfd){descriptor, (short)events};
    }
    return count;
}

static int to_sets(const struct pollfd *descriptors, nfds_t count, fd_set *const sets[SETS])
{
    int ready = 0;

    for (const struct pollfd *each = descriptors; each < descriptors + count; each++) {
        if (each->revents & POLLNVAL)
            return with_errno(EBADF);
        for (unsigned set = 0; set < SETS; set++) {
            if (each->events & asked_by[set] && each->revents & shown_by[set])
                ready++;
            else if (sets[set])
                FD_CLR(each->fd, sets[set]);
        }
    }
    return ready;
}

static int select_for(const char *call, int bound, fd_set *const sets[SETS],
                      const struct timespec *time, const sigset_t *mask)
{
    if (bound < 0)
        return with_errno(EINVAL);
    bound = bound < FD_SETSIZE ? bound : FD_SETSIZE;

    struct pollfd descriptors[bound + 1];
    nfds_t count = from_sets(bound, sets, descriptors);
    return poll_for(call, descriptors, count, time, mask) < 0 ? -1
                                                              : to_sets(descriptors, count, sets);
}

REPLACES int pselect(int bound, fd_set *read, fd_set *write, fd_set *failed,
                     const struct timespec *time, const sigset_t *mask)
{
    PASS_IF_OUTSIDE(pselect, bound, read, write, failed, time, mask);
    return FORWARD(select_for(__func__, bound, (fd_set *[]){read, write, failed}, time, mask));
}
BY_NUMBER_IS(pselect6, pselect((int)a, (void *)b, (void *)c, (void *)d, (void *)e,
                               f ? *(const sigset_t **)f : NULL))

/* As on Linux, it leaves in the timeout what is left of it. */
REPLACES int select(int bound, fd_set *read, fd_set *write, fd_set *failed, struct timeval *time)
{
    PASS_IF_OUTSIDE(select, bound, read, write, failed, time);

    struct timespec interval = {0};
    if (time)
        interval = (struct timespec){time->tv_sec + time->tv_usec / 1000000,
                                     time->tv_usec % 1000000 * MICROSECOND};

    int64_t end = mt_sched_deadline_after(&interval);
    int ready = FORWARD(select_for(__func__, bound, (fd_set *[]){read, write, failed},
                                   time ? &interval : NULL, NULL));
    int64_t left = end > mt_sched_now() ? end - mt_sched_now() : 0;
    if (time && has_rules(2))
        *time = (struct timeval){left / SECOND, left % SECOND / MICROSECOND};
    return ready;
}
OLD_CALLS(BY_NUMBER(select))

/* ---- epoll ---- */

static struct watch *watch_for(const struct end *set, const struct end *watched, int descriptor)
{
    struct watch *spare = NULL;

    FOR_EACH_WATCH(watch)
    {
        if (watch->set == set && watch->watched == watched && watch->descriptor == descriptor)
            return watch;
        spare = spare || watch->set ? spare : watch;
    }
    if (!spare && mt_sched_channels.watch_count == MAX_WATCHES)
        mt_sched_give_up("the program's epoll sets have more than %d entries", MAX_WATCHES);
    return spare ?: &mt_sched_channels.watches[mt_sched_channels.watch_count++];
}

REPLACES int epoll_ctl(int descriptor, int operation, int other, struct epoll_event *event)
{
    struct position at = CALLER;

    if (mt_sched_inner_end_at(descriptor) && channels_take_steps()) {
        mt_sched_channel_step(NULL, NULL, at);
        TRACE_STEP(mt_sched_running, "epoll_ctl of {} on descriptor {}", other, descriptor);
    }
    if (REAL(epoll_ctl)(descriptor, operation, other, event) != 0)
        return -1;

    struct end *set = mt_sched_end_at(descriptor), *watched = mt_sched_end_at(other);
    if (!set)
        return 0;
    mt_sched_change_end(set);
    if (watched)
        *watch_for(set, watched, other) = operation == EPOLL_CTL_DEL
                                              ? (struct watch){NULL}
                                              : (struct watch){set, watched, other, *event};
    else
        set->channel->reach = OUTSIDE;
    return 0;
}
BY_NUMBER(epoll_ctl)

static void see_event(struct end *set, struct epoll_event event)
{
    mt_sched_see_changes(set);
    FOR_EACH_WATCH(watch)
    {
        if (watch->set != set || watch->event.data.u64 != event.data.u64)
            continue;
        mt_sched_see_events(watch->watched, event.events);
        if (watch->event.events & EPOLLONESHOT &&
            REAL(poll)(&(struct pollfd){watch->descriptor, (short)watch->event.events}, 1, 0) > 0)
            watch->event.events = EPOLLONESHOT;
    }
}

static int epoll_for(const char *call, int descriptor, struct epoll_event *events, int most,
                     const struct timespec *time, const sigset_t *mask)
{
    struct poll poll = {
        call, &(struct pollfd){descriptor, POLLIN}, 1, mt_sched_timeout(time), mask, CALLER};
    struct end *set = mt_sched_end_at(descriptor);
    bool is_wrong = most <= 0 || (set ? set->channel->kind != WATCH_SET : descriptor < 0);

    FOR_EACH_WATCH(watch)
    if (set && watch->set == set && watch->watched->channel->reach != INSIDE)
        mt_sched_check_reach(watch->descriptor, call, poll.at);
    for (;;) {
        int count = is_wrong ? 1 : mt_sched_poll(&poll);

        if (count <= 0)
            return count;
        count = REAL(epoll_wait)(descriptor, events, most, 0);
        mt_sched_channels.version++;
        for (int i = 0; set && i < count; i++)
            see_event(set, events[i]);
        if (count)
            return count;
    }
}

REPLACES int epoll_pwait(int descriptor, struct epoll_event *events, int most, int milliseconds,
                         const sigset_t *mask)
{
    PASS_IF_OUTSIDE(epoll_pwait, descriptor, events, most, milliseconds, mask);
    return FORWARD(
        epoll_for(__func__, descriptor, events, most, AFTER_MILLISECONDS(milliseconds), mask));
}
BY_NUMBER(epoll_pwait)

REPLACES int epoll_wait(int descriptor, struct epoll_event *events, int most, int milliseconds)
{
    PASS_IF_OUTSIDE(epoll_wait, descriptor, events, most, milliseconds);
    return FORWARD(
        epoll_for(__func__, descriptor, events, most, AFTER_MILLISECONDS(milliseconds), NULL));
}
OLD_CALLS(BY_NUMBER(epoll_wait))

REPLACES int epoll_pwait2(int descriptor, struct epoll_event *events, int most,
                          const struct timespec *time, const sigset_t *mask)
{
    if (!mt_sched_running)
        return (int)REAL(syscall)(SYS_epoll_pwait2, descriptor, events, most, time, mask, NSIG / 8);
    return FORWARD(epoll_for(__func__, descriptor, events, most, time, mask));
}
BY_NUMBER(epoll_pwait2)

/* ---- Asking how much has come, which is a look at it like any other ---- */

static int ask(int descriptor, unsigned long request, void *argument, struct position at)
{
    bool looks = request == FIONREAD && has_rules(3);

    if (request == FIONBIO)
        mt_sched_step_to_settings(descriptor, at);
    if (looks && !mt_sched_check_reach(descriptor, "ioctl", at) &&
        mt_sched_inner_end_at(descriptor)) {
        mt_sched_channel_step(NULL, NULL, at);
        TRACE_STEP(mt_sched_running, "looks into descriptor {}", descriptor);
    }

    int result = REAL(ioctl)(descriptor, request, argument);
    struct end *end = looks && result == 0 ? mt_sched_inner_end_at(descriptor) : NULL;
    if (end)
        mt_sched_see_events(end, *(int *)argument ? EPOLLIN : 0);
    return result;
}

REPLACES int ioctl(int descriptor, unsigned long request, ...)
{
    va_list rest;

    va_start(rest, request);

    void *argument = va_arg(rest, void *);
    va_end(rest);
    return ask(descriptor, request, argument, CALLER);
}
BY_NUMBER_IS(ioctl, ask((int)a, (unsigned long)b, (void *)c, CALLER))
