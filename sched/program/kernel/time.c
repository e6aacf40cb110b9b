/* Virtual time. All clocks tell the same, which moves on when a thread reads it, sleeps or times
 * out. A real thread can be delayed for any time, so a sleep orders nothing: it is a yield. */
#include <errno.h>
#include <poll.h>
#include <sched.h>
#include <sys/select.h>
#include <sys/time.h>
#include <unistd.h>

#include "sched/program/kernel/company.h"
#include "sched/program/kernel/time.h"
#include "sched/program/support/calls.h"

#define SECOND INT64_C(1000000000)
#define START (1700000000 * SECOND)
#define LONGEST_SHORT_WAIT (4 * SECOND)
#define CHANCES_IN_A_LONG_WAIT 200
#define END_OF_TIME (INT64_MAX / 2)

static int64_t virtual_now = START;

/* Ever faster, so that a loop which only watches the clock is soon over. */
static int64_t read_clock(void)
{
    static int64_t tick = 1000;

    note_hidden_change(mt_sched_running);
    tick += tick < SECOND / 100 ? tick / 64 : 0;
    return virtual_now += tick;
}

static bool is_valid(const struct timespec *time)
{
    return time->tv_nsec >= 0 && time->tv_nsec < SECOND;
}

static int64_t nanoseconds_in(const struct timespec *time)
{
    if (time->tv_sec < 0)
        return 0;
    return time->tv_sec < END_OF_TIME / SECOND ? time->tv_sec * SECOND + time->tv_nsec
                                               : END_OF_TIME;
}

static void advance_to(int64_t time)
{
    if (virtual_now < time)
        virtual_now = time < END_OF_TIME ? time : END_OF_TIME;
}

/* A long wait is most likely a watchdog's, which must not end while the others are still at work.
 */
static unsigned chances_before(int64_t time)
{
    return time - virtual_now > LONGEST_SHORT_WAIT ? CHANCES_IN_A_LONG_WAIT : 1;
}

unsigned mt_sched_chances_before(const struct timespec *deadline)
{
    return is_valid(deadline) ? chances_before(nanoseconds_in(deadline)) : 1;
}

int mt_sched_time_out(const struct timespec *deadline)
{
    if (!is_valid(deadline))
        return EINVAL;
    advance_to(nanoseconds_in(deadline));
    return ETIMEDOUT;
}

/* ---- Reading it ---- */

REPLACES int clock_gettime(clockid_t clock, struct timespec *time)
{
    PASS_IF_OUTSIDE(clock_gettime, clock, time);

    int64_t nanoseconds = read_clock();
    *time = (struct timespec){nanoseconds / SECOND, nanoseconds % SECOND};
    return 0;
}

REPLACES int gettimeofday(struct timeval *time, void *zone)
{
    PASS_IF_OUTSIDE(gettimeofday, time, zone);

    int64_t nanoseconds = read_clock();
    *time = (struct timeval){nanoseconds / SECOND, nanoseconds % SECOND / 1000};
    return 0;
}

REPLACES time_t time(time_t *copy)
{
    PASS_IF_OUTSIDE(time, copy);

    time_t seconds = read_clock() / SECOND;
    if (copy)
        *copy = seconds;
    return seconds;
}

REPLACES clock_t clock(void)
{
    PASS_IF_OUTSIDE(clock);
    return (read_clock() - START) / (SECOND / CLOCKS_PER_SEC);
}

REPLACES int timespec_get(struct timespec *time, int base)
{
    return base == TIME_UTC && clock_gettime(CLOCK_REALTIME, time) == 0 ? base : 0;
}

/* ---- Sleeping ---- */

REPLACES int clock_nanosleep(clockid_t clock, int flags, const struct timespec *time,
                             struct timespec *left)
{
    PASS_IF_OUTSIDE(clock_nanosleep, clock, flags, time, left);
    if (!is_valid(time) || time->tv_sec < 0)
        return EINVAL;

    int64_t end = flags & TIMER_ABSTIME ? 0 : virtual_now;
    if (__builtin_add_overflow(end, nanoseconds_in(time), &end))
        end = END_OF_TIME;

    struct position at = CALLER;
    if (mt_sched_has_company() && end > virtual_now &&
        REAL(nanosleep)(
            &(struct timespec){(end - virtual_now) / SECOND, (end - virtual_now) % SECOND}, left) !=
            0)
        return EINTR;
    for (unsigned chances = chances_before(end); chances; chances--)
        mt_sched_thread_yield(mt_sched_running, at);
    advance_to(end);
    return 0;
}

REPLACES int nanosleep(const struct timespec *time, struct timespec *left)
{
    int error = FORWARD(clock_nanosleep(CLOCK_REALTIME, 0, time, left));

    if (error)
        errno = error;
    return error ? -1 : 0;
}

static int sleep_microseconds(int64_t time)
{
    return nanosleep(&(struct timespec){time / 1000000, time % 1000000 * 1000}, NULL);
}

REPLACES int usleep(useconds_t microseconds)
{
    return FORWARD(sleep_microseconds(microseconds));
}

REPLACES unsigned sleep(unsigned seconds)
{
    struct timespec left = {0};

    FORWARD(nanosleep(&(struct timespec){seconds, 0}, &left));
    return (unsigned)left.tv_sec;
}

/* With no descriptor to watch, these two are old ways to sleep. */
REPLACES int select(int count, fd_set *read, fd_set *write, fd_set *failed, struct timeval *time)
{
    if (mt_sched_running && !count && time)
        return FORWARD(sleep_microseconds(time->tv_sec * INT64_C(1000000) + time->tv_usec));
    if (mt_sched_running)
        mt_sched_only_in_lead_in(__func__, CALLER);
    return REAL(select)(count, read, write, failed, time);
}

REPLACES int poll(struct pollfd *descriptors, nfds_t count, int milliseconds)
{
    if (mt_sched_running && !count && milliseconds >= 0)
        return FORWARD(sleep_microseconds(milliseconds * INT64_C(1000)));
    if (mt_sched_running)
        mt_sched_only_in_lead_in(__func__, CALLER);
    return REAL(poll)(descriptors, count, milliseconds);
}

REPLACES int sched_yield(void)
{
    PASS_IF_OUTSIDE(sched_yield);
    mt_sched_thread_yield(mt_sched_running, CALLER);
    return 0;
}
