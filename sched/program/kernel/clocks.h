/* Virtual time, in nanoseconds. It moves on when a thread reads a clock, sleeps or times out. */
#ifndef SCHED_PROGRAM_KERNEL_CLOCKS_H
#define SCHED_PROGRAM_KERNEL_CLOCKS_H

#include <stdbool.h>
#include <stdint.h>
#include <time.h>

#define MICROSECOND INT64_C(1000)
#define MILLISECOND INT64_C(1000000)
#define SECOND INT64_C(1000000000)

/* A deadline is a virtual time, which is positive, or one of these. */
enum {
    NO_DEADLINE = 0,
    AT_ONCE = -1, /* the call only tries */
    BAD_TIME = -2,
    BAD_CLOCK = -3
};

static inline bool is_bad_deadline(int64_t deadline)
{
    return deadline <= BAD_TIME;
}

static inline int64_t earlier_of(int64_t a, int64_t b)
{
    return a == NO_DEADLINE || (b != NO_DEADLINE && b < a) ? b : a;
}

static inline struct timespec timespec_of(int64_t nanoseconds)
{
    return (struct timespec){nanoseconds / SECOND, nanoseconds % SECOND};
}

int64_t mt_sched_now(void);
void mt_sched_advance_to(int64_t time);

/* What the running thread does next depends on the time. */
void mt_sched_watch_time(void);

/* The same, and it has looked at a clock, which moves the time on a little. */
void mt_sched_tick(void);

/* The deadline at which the clock will tell this time. NULL is none. */
int64_t mt_sched_deadline_at(clockid_t clock, const struct timespec *time);

/* The same for a lock or a condition variable, which know only two clocks. */
int64_t mt_sched_lock_deadline(clockid_t clock, const struct timespec *time);

/* The deadline so long from now. NULL is none. */
int64_t mt_sched_deadline_after(const struct timespec *interval);

/* The same, but AT_ONCE if the interval is 0. */
int64_t mt_sched_timeout(const struct timespec *interval);

/* A time of the program's as the real clock has it, for a real call. Lasts until the next call. */
const struct timespec *mt_sched_real_time(clockid_t clock, const struct timespec *time);

/* The clock of the processor time of the thread in this slot. */
clockid_t mt_sched_thread_clock(unsigned slot);

#endif
