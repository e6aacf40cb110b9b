/* The baselines' wait, which follows HAProxy's policy: spin for a random time whose limit grows
 * eightfold with each failure, and never give up the CPU. */
#ifndef TOOLS_BENCHMARK_SUBJECTS_SPIN_WAIT_H
#define TOOLS_BENCHMARK_SUBJECTS_SPIN_WAIT_H

#include "mt_list_detail/wait.h"

#undef MT_LIST_WAIT
#undef MT_LIST_WAIT_HOLDING_
#define MT_LIST_WAIT(attempt) spin_wait(attempt)

static __attribute__((noinline, unused)) void spin_wait(unsigned attempt)
{
    uint32_t limit = attempt < 6 ? (8U << 3 * attempt) - 1 : 0xfffff;

    for (uint32_t spins = mt_list_random_() & limit; spins > 0; spins--) {
        if (spins > 32)
            mt_list_pause_();
        __asm__ volatile("");
    }
}

#endif
