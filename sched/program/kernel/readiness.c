#include "sched/program/kernel/readiness.h"

#include <unistd.h>

#include "sched/program/kernel/channels.h"
#include "sched/program/kernel/company.h"
#include "sched/program/kernel/timerfds.h"

struct watcher {
    const struct poll *poll;
    int64_t expiry;   /* of the first timer among them, when the wait began */
    uint32_t version; /* of the channels, when it last looked */
    int ready;
};

static int64_t next_expiry(const struct poll *poll)
{
    int64_t first = NO_DEADLINE;

    for (nfds_t i = 0; i < poll->count; i++)
        first = earlier_of(first, mt_sched_next_expiry(poll->descriptors[i].fd));
    return first;
}

static bool look(struct watcher *watcher)
{
    int own_errno = errno; /* which may be another thread's */

    if (watcher->version != mt_sched_channels.version)
        watcher->ready = REAL(poll)(watcher->poll->descriptors, watcher->poll->count, 0);
    watcher->version = mt_sched_channels.version;
    errno = own_errno;
    return watcher->ready || next_expiry(watcher->poll) != watcher->expiry;
}

static bool has_news(struct thread *waiter)
{
    return look(waiter->pending.subject);
}

static struct blame blame_nobody(const struct thread *waiter)
{
    const struct poll *poll = ((const struct watcher *)waiter->pending.subject)->poll;
    const struct phrase *what = poll->count == 1 ? PHRASE("descriptor {}", poll->descriptors->fd)
                                                 : PHRASE("{} descriptors", poll->count);

    return (struct blame){PHRASE("{} on {}", poll->call, what), NO_THREAD};
}

static bool attempt(const struct wait *wait, const struct guard *guard)
{
    struct watcher *watcher = wait->subject;

    mt_sched_channel_step(guard, watcher, wait->at);
    mt_sched_fire_timers();

    bool has_news = !mt_sched_is_cut_short(mt_sched_running) && look(watcher);
    TRACE_STEP(mt_sched_running, "{}: {} ready", watcher->poll->call, watcher->ready);
    return has_news;
}

/* What it waits for may come from outside, so the time that it takes is real. */
static int wait_really(struct watcher *watcher, int64_t deadline)
{
    const struct poll *poll = watcher->poll;
    struct timespec most = timespec_of(deadline > mt_sched_now() ? deadline - mt_sched_now() : 0);

    mt_sched_fire_timers();
    watcher->ready =
        REAL(ppoll)(poll->descriptors, poll->count, deadline ? &most : NULL, poll->mask);
    if (watcher->ready)
        return watcher->ready < 0 ? errno : 0;
    mt_sched_advance_to(deadline);
    return ETIMEDOUT;
}

/* The lead-in's standard input is the real one. */
static bool is_real(const struct poll *poll)
{
    for (const struct pollfd *each = poll->descriptors; each < poll->descriptors + poll->count;
         each++) {
        if (each->fd == STDIN_FILENO && mt_sched_is_just_a_program())
            mt_sched_only_in_lead_in(poll->call, poll->at);
        mt_sched_check_reach(each->fd, poll->call, poll->at);
    }
    return mt_sched_has_company();
}

static void see_what_is_ready(const struct poll *poll)
{
    for (const struct pollfd *each = poll->descriptors; each < poll->descriptors + poll->count;
         each++) {
        struct end *end = mt_sched_inner_end_at(each->fd);

        if (end)
            mt_sched_see_events(end, (unsigned short)each->revents);
    }
}

int mt_sched_poll(const struct poll *poll)
{
    static const struct guard guard = {.is_open = has_news, .blame = blame_nobody};

    if (is_bad_deadline(poll->deadline))
        return with_errno(EINVAL);
    for (;;) {
        struct watcher watcher = {poll, next_expiry(poll), mt_sched_channels.version - 1};
        struct wait wait = {mt_sched_descriptors,
                            &guard,
                            &watcher,
                            attempt,
                            earlier_of(poll->deadline, watcher.expiry),
                            poll->at,
                            ENDS_BY_HANDLER | ENDS_BY_CANCEL,
                            poll->mask};
        int error = is_real(poll) ? wait_really(&watcher, wait.deadline) : mt_sched_wait(&wait);

        if (watcher.ready > 0 && !error) {
            see_what_is_ready(poll);
            return watcher.ready;
        }
        if (watcher.ready < 0 || (error && error != ETIMEDOUT && error != EBUSY))
            return with_errno(error ?: EINVAL);
        if (error == EBUSY && watcher.expiry)
            mt_sched_tick(); /* or a loop that only tries would never see its timer fire */
        if (error && wait.deadline == poll->deadline && wait.deadline != watcher.expiry)
            return 0;
    }
}
