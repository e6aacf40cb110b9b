#include "sched/program/support/calls.h"

const void *mt_sched_forwarded_call;
bool mt_sched_main_has_begun, mt_sched_has_had_company;

void mt_sched_refuse(const char *call, struct position at)
{
    if (!mt_sched_running)
        mt_sched_give_up("the program uses %s, which is not modelled", call);
    FAIL(FAILURE_UNSUPPORTED, at, "T{} uses {} at {}, which is not modelled.", mt_sched_running->id,
         call, at);
}
