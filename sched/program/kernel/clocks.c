#include "sched/program/kernel/clocks.h"

#include <errno.h>
#include <sys/time.h>

#include "sched/program/kernel/numbered.h"
#include "sched/program/support/calls.h"

#define START (1700000000 * SECOND)
#define BOOT (START - 100000 * SECOND)
#define END_OF_TIME (INT64_MAX / 2)
#define NO_EPOCH INT64_MIN

enum {
    FIRST_THREAD_CLOCK = 1 << 10,
    SLOW_TICKS = 20000
};

static int64_t now = START;

/* Processor time passes only while a thread watches a clock. */
static int64_t process_time, thread_times[MAX_THREADS];

int64_t mt_sched_now(void)
{
    return now;
}

void mt_sched_watch_time(void)
{
    if (is_threaded())
        mt_sched_running->execution->plan.result->watches_time = true;
}

void mt_sched_advance_to(int64_t time)
{
    if (is_threaded())
        mt_sched_running->execution->plan.result->skips_time = true;
    if (now < time)
        now = time < END_OF_TIME ? time : END_OF_TIME;
}

/* ---- The clocks ---- */

clockid_t mt_sched_thread_clock(unsigned slot)
{
    return FIRST_THREAD_CLOCK + (clockid_t)slot;
}

static const int64_t *processor_time(clockid_t clock)
{
    if (clock == CLOCK_THREAD_CPUTIME_ID)
        return &thread_times[mt_sched_running->id];
    if (clock >= FIRST_THREAD_CLOCK && clock < FIRST_THREAD_CLOCK + MAX_THREADS)
        return &thread_times[clock - FIRST_THREAD_CLOCK];
    return clock == CLOCK_PROCESS_CPUTIME_ID || clock < 0 ? &process_time : NULL;
}

/* The virtual time at which the clock told 0. They differ so that a mix-up of two shows. */
static int64_t epoch_of(clockid_t clock)
{
    if (!has_rules(2))
        return 0;
    switch (clock) {
    case CLOCK_REALTIME:
    case CLOCK_REALTIME_COARSE:
    case CLOCK_REALTIME_ALARM:
        return 0;
    case CLOCK_TAI:
        return -37 * SECOND;
    case CLOCK_MONOTONIC:
    case CLOCK_MONOTONIC_COARSE:
    case CLOCK_MONOTONIC_RAW:
    case CLOCK_BOOTTIME:
    case CLOCK_BOOTTIME_ALARM:
        return BOOT;
    default:
        return processor_time(clock) ? now - *processor_time(clock) : NO_EPOCH;
    }
}

/* Time runs ever faster, so that a loop which only watches a clock is soon over. With exact sleeps
 * that must wait, or a thread that only stamps its work would outlast another's sleep. */
void mt_sched_tick(void)
{
    static int64_t growing_tick = MICROSECOND;
    static unsigned ticks;
    int64_t tick = MICROSECOND / 10;

    mt_sched_watch_time();
    note_hidden_change(mt_sched_running);
    if (!settings_of(mt_sched_running)->exact_sleeps || ++ticks > SLOW_TICKS)
        tick = growing_tick += growing_tick < SECOND / 100 ? growing_tick / 64 : 0;
    now += tick;
    process_time += tick;
    thread_times[mt_sched_running->id] += tick;
}

static int64_t read_clock(clockid_t clock)
{
    mt_sched_tick();
    return now - epoch_of(clock);
}

REPLACES int clock_gettime(clockid_t clock, struct timespec *time)
{
    PASS_IF_OUTSIDE(clock_gettime, clock, time);
    if (epoch_of(clock) == NO_EPOCH)
        return with_errno(EINVAL);
    *time = timespec_of(read_clock(clock));
    return 0;
}

REPLACES int clock_getres(clockid_t clock, struct timespec *resolution)
{
    return REAL(clock_getres)(clock >= FIRST_THREAD_CLOCK ? CLOCK_THREAD_CPUTIME_ID : clock,
                              resolution);
}

REPLACES int gettimeofday(struct timeval *time, void *zone)
{
    PASS_IF_OUTSIDE(gettimeofday, time, zone);

    int64_t nanoseconds = read_clock(CLOCK_REALTIME);
    *time = (struct timeval){nanoseconds / SECOND, nanoseconds % SECOND / MICROSECOND};
    return 0;
}

REPLACES time_t time(time_t *copy)
{
    PASS_IF_OUTSIDE(time, copy);

    time_t seconds = read_clock(CLOCK_REALTIME) / SECOND;
    if (copy)
        *copy = seconds;
    return seconds;
}

BY_NUMBER(clock_gettime)
BY_NUMBER(clock_getres)
BY_NUMBER(gettimeofday)
OLD_CALLS(BY_NUMBER(time))

REPLACES clock_t clock(void)
{
    PASS_IF_OUTSIDE(clock);
    return (read_clock(CLOCK_PROCESS_CPUTIME_ID) - (has_rules(2) ? 0 : START)) /
           (SECOND / CLOCKS_PER_SEC);
}

REPLACES int timespec_get(struct timespec *time, int base)
{
    return base == TIME_UTC && clock_gettime(CLOCK_REALTIME, time) == 0 ? base : 0;
}

/* ---- Deadlines ---- */

static int64_t deadline_from(int64_t origin, const struct timespec *time)
{
    if (time->tv_nsec < 0 || time->tv_nsec >= SECOND)
        return BAD_TIME;

    __int128 deadline = origin + (__int128)time->tv_sec * SECOND + time->tv_nsec;
    if (deadline > END_OF_TIME)
        return END_OF_TIME;
    return deadline > 0 ? (int64_t)deadline : 1;
}

int64_t mt_sched_deadline_at(clockid_t clock, const struct timespec *time)
{
    if (!time)
        return NO_DEADLINE;
    return epoch_of(clock) == NO_EPOCH ? BAD_CLOCK : deadline_from(epoch_of(clock), time);
}

int64_t mt_sched_lock_deadline(clockid_t clock, const struct timespec *time)
{
    bool is_known = clock == CLOCK_REALTIME || clock == CLOCK_MONOTONIC;

    return is_known ? mt_sched_deadline_at(clock, time) : BAD_CLOCK;
}

int64_t mt_sched_deadline_after(const struct timespec *interval)
{
    if (!interval)
        return NO_DEADLINE;
    return interval->tv_sec < 0 ? BAD_TIME : deadline_from(now, interval);
}

int64_t mt_sched_timeout(const struct timespec *interval)
{
    bool is_zero = interval && !interval->tv_sec && !interval->tv_nsec;

    return is_zero ? AT_ONCE : mt_sched_deadline_after(interval);
}

const struct timespec *mt_sched_real_time(clockid_t clock, const struct timespec *time)
{
    static struct timespec real;
    int64_t deadline = mt_sched_running ? mt_sched_lock_deadline(clock, time) : NO_DEADLINE;

    if (deadline <= 0)
        return time;
    REAL(clock_gettime)(clock, &real);
    real = timespec_of(deadline_from(deadline - now, &real));
    return &real;
}
