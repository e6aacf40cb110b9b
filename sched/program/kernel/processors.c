/* The processor that a thread is on. The real one changes at random, and would spoil a replay. */
#include <sched.h>

#include "sched/program/kernel/numbered.h"
#include "sched/program/support/calls.h"

REPLACES int getcpu(unsigned *processor, unsigned *node)
{
    if (mt_sched_running)
        mt_sched_running->execution->plan.result->omissions |= OMITS_OTHER_PROCESSORS;
    if (processor)
        *processor = 0;
    if (node)
        *node = 0;
    return 0;
}
BY_NUMBER(getcpu)

REPLACES int sched_getcpu(void)
{
    return own_getcpu(NULL, NULL);
}
