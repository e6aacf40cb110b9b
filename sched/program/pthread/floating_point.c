/* <fenv.h> would need libm, and saves far more than a switch can afford. */
#include "sched/program/pthread/floating_point.h"

#include "sched/base/thread_set.h"

#ifdef __x86_64__
/* The x87's flags are left out: only long double sets them. */
static uint64_t read_state(void)
{
    uint32_t vector;
    uint16_t x87;

    __asm__ volatile("stmxcsr %0; fnstcw %1" : "=m"(vector), "=m"(x87));
    return (uint64_t)x87 << 32 | vector;
}

static void write_state(uint64_t state)
{
    uint32_t vector = (uint32_t)state;
    uint16_t x87 = (uint16_t)(state >> 32);

    __asm__ volatile("ldmxcsr %0; fldcw %1" : : "m"(vector), "m"(x87));
}
#else
static uint64_t read_state(void)
{
    uint64_t control, status;

    __asm__ volatile("mrs %0, fpcr; mrs %1, fpsr" : "=r"(control), "=r"(status));
    return control << 32 | status;
}

static void write_state(uint64_t state)
{
    __asm__ volatile("msr fpcr, %0; msr fpsr, %1" : : "r"(state >> 32), "r"(state & UINT32_MAX));
}
#endif

static uint64_t states[MAX_THREADS + 1], *current = &states[NO_THREAD];

void mt_sched_inherit_floating_point(const struct thread *child)
{
    states[child ? child->id : 0] = read_state();
}

void mt_sched_switch_floating_point(const struct thread *to)
{
    uint64_t state = *current = read_state();

    current = &states[to ? to->id : NO_THREAD];
    if (*current != state)
        write_state(*current);
}
