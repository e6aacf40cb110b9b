/* A cheap clock for the waits. It may run at half or twice the true rate, and may jump. */
#ifndef MT_LIST_CLOCK_H_
#define MT_LIST_CLOCK_H_

#include "libc.h"

/* About nanoseconds. */
static inline uint64_t mt_list_now_(void)
{
#if defined(__x86_64__) || defined(__i386__)
    return __builtin_ia32_rdtsc() * 3 >> 3; /* it counts at 2 to 4 GHz */
#elif defined(__aarch64__)
    uint64_t ticks, hertz;

    __asm__ volatile("mrs %0, cntvct_el0\n\tmrs %1, cntfrq_el0" : "=r"(ticks), "=r"(hertz));
    return ticks * (2000000000 / (hertz | 1)) / 2;
#else
    long time[4] = {0, 0, 0, 0}; /* room for any struct timeval */

    mt_list_time_of_day_(time, NULL);
    return (uint64_t)time[0] * 1000000000 + (uint64_t)time[1] * 1000;
#endif
}

static inline void mt_list_pause_(void)
{
#if defined(__x86_64__) || defined(__i386__)
    __builtin_ia32_pause();
#elif defined(__aarch64__)
    __asm__ volatile("isb" ::: "memory"); /* yield is a no-op on most cores; isb takes a while */
#else
    __asm__ volatile("" ::: "memory");
#endif
}

#endif
