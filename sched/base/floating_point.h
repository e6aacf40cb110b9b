/* The processor's rounding mode and exception flags, in one word. <fenv.h> would have every program
 * link libm, and saves far more than a switch can afford. */
#ifndef SCHED_BASE_FLOATING_POINT_H
#define SCHED_BASE_FLOATING_POINT_H

#include <stdint.h>

#ifdef __x86_64__
enum {
    X87_FLAGS = 0x3f
};

static inline uint64_t floating_point_state(void)
{
    uint32_t vector;
    uint16_t control, status;

    __asm__ volatile("stmxcsr %0; fnstcw %1; fnstsw %2"
                     : "=m"(vector), "=m"(control), "=a"(status));
    return (uint64_t)(status & X87_FLAGS) << 48 | (uint64_t)control << 32 | vector;
}

/* The x87's flags can be loaded only with the whole of its environment. */
static inline void set_floating_point_state(uint64_t state)
{
    uint32_t vector = (uint32_t)state, x87[7];

    __asm__ volatile("fnstenv %0" : "=m"(x87));
    x87[0] = (uint16_t)(state >> 32);
    x87[1] = (x87[1] & ~0xffU) | (uint32_t)(state >> 48);
    __asm__ volatile("ldmxcsr %0; fldenv %1" : : "m"(vector), "m"(x87));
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
