#include "sched/program/kernel/timerfds.h"

#include <poll.h>
#include <sys/eventfd.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "sched/program/kernel/channels.h"
#include "sched/program/kernel/clocks.h"
#include "sched/program/kernel/numbered.h"

static struct channel *timer_at(int descriptor)
{
    const struct end *end = mt_sched_end_at(descriptor);

    return end && end->channel->kind == TIMER ? end->channel : NULL;
}

void mt_sched_fire_timers(void)
{
    for (int descriptor = 0; descriptor < (int)mt_sched_channels.descriptor_bound; descriptor++) {
        struct channel *timer = timer_at(descriptor);

        if (!timer || !timer->expiry)
            continue;
        mt_sched_watch_time();
        if (timer->expiry > mt_sched_now())
            continue;

        int64_t ticks = 1 + (timer->period ? (mt_sched_now() - timer->expiry) / timer->period : 0);
        timer->expiry = timer->period ? timer->expiry + ticks * timer->period : NO_DEADLINE;
        (void)!REAL(write)(descriptor, &ticks, sizeof ticks);
        mt_sched_channels.version++;
    }
}

static int64_t next_expiry_at(const struct end *end)
{
    int64_t first = end->channel->expiry;

    if (end->channel->kind == WATCH_SET) {
        FOR_EACH_WATCH(watch)
        if (watch->set == end && watch->event.events & EPOLLIN)
            first = earlier_of(first, next_expiry_at(watch->watched));
    }
    return first;
}

int64_t mt_sched_next_expiry(int descriptor)
{
    const struct end *end = mt_sched_end_at(descriptor);

    return end ? next_expiry_at(end) : NO_DEADLINE;
}

REPLACES int timerfd_create(int clock, int flags)
{
    PASS_IF_OUTSIDE(timerfd_create, clock, flags);
    if (flags & ~(TFD_NONBLOCK | TFD_CLOEXEC) ||
        (clock != CLOCK_REALTIME && clock != CLOCK_MONOTONIC && clock != CLOCK_BOOTTIME))
        return with_errno(EINVAL);
    mt_sched_step_to_new_descriptor(CALLER);
    return mt_sched_add_channel(TIMER, clock, &(int){REAL(eventfd)(0, flags)});
}
BY_NUMBER(timerfd_create)

static struct itimerspec time_left_on(const struct channel *timer)
{
    mt_sched_tick();
    mt_sched_fire_timers();
    return (struct itimerspec){timespec_of(timer->period),
                               timespec_of(timer->expiry ? timer->expiry - mt_sched_now() : 0)};
}

REPLACES int timerfd_gettime(int descriptor, struct itimerspec *left)
{
    mt_sched_step_to_settings(descriptor, CALLER);
    if (!timer_at(descriptor))
        return REAL(timerfd_gettime)(descriptor, left);
    *left = time_left_on(timer_at(descriptor));
    return 0;
}
BY_NUMBER(timerfd_gettime)

REPLACES int timerfd_settime(int descriptor, int flags, const struct itimerspec *setting,
                             struct itimerspec *left)
{
    struct position at = CALLER;

    if (!timer_at(descriptor))
        return REAL(timerfd_settime)(descriptor, flags, setting, left);
    if (channels_take_steps()) {
        mt_sched_channel_step(NULL, NULL, at);
        TRACE_STEP(mt_sched_running, "sets the timer at descriptor {}", descriptor);
    }

    struct channel *timer = timer_at(descriptor);
    if (!timer)
        return with_errno(EBADF);

    const struct timespec *value = &setting->it_value;
    int64_t period = mt_sched_deadline_after(&setting->it_interval) - mt_sched_now();
    int64_t expiry = flags & TFD_TIMER_ABSTIME ? mt_sched_deadline_at(timer->variety, value)
                                               : mt_sched_deadline_after(value);
    if (period < 0 || is_bad_deadline(expiry))
        return with_errno(EINVAL);
    if (left)
        *left = time_left_on(timer);
    if (REAL(poll)(&(struct pollfd){descriptor, POLLIN}, 1, 0) > 0) /* unread ticks are dropped */
        (void)!REAL(read)(descriptor, &(uint64_t){0}, sizeof(uint64_t));
    timer->expiry = value->tv_sec || value->tv_nsec ? expiry : NO_DEADLINE;
    timer->period = period;
    mt_sched_change_end(timer->ends);
    return 0;
}
BY_NUMBER(timerfd_settime)
