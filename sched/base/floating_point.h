/* The processor's rounding mode and exception flags, in one word. <fenv.h> would have every program
 * link libm, and saves far more than a switch can afford. */
#ifndef SCHED_BASE_FLOATING_POINT_H
#define SCHED_BASE_FLOATING_POINT_H

#include <stdint.h>

#ifdef __x86_64__
/* The x87's flags are left out: only long double sets them. */
static inline uint64_t floating_point_state(void)
{
    uint32_t vector;
    uint16_t x87;

    __asm__ volatile("stmxcsr %0; fnstcw %1" : "=m"(vector), "=m"(x87));
    return (uint64_t)x87 << 32 | vector;
}

static inline void set_floating_point_state(uint64_t state)
{
    uint32_t vector = (uint32_t)state;
    uint16_t x87 = (uint16_t)(state >> 32);

    __asm__ volatile("ldmxcsr %0; fldcw %1" : : "m"(vector), "m"(x87));
}
#elif defined(__aarch64__)
static inline uint64_t floating_point_state(void)
{
    uint64_t control, status;

    __asm__ volatile("mrs %0, fpcr; mrs %1, fpsr" : "=r"(control), "=r"(status));
    return control << 32 | status;
}

static inline void set_floating_point_state(uint64_t state)
{
    __asm__ volatile("msr fpcr, %0; msr fpsr, %1" : : "r"(state >> 32), "r"(state & UINT32_MAX));
}
#else
#define floating_point_state() 0
#define set_floating_point_state(state) ((void)(state))
#endif

#endif
