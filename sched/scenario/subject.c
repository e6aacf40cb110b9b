#include <mt_sched.h>

#include "sched/scenario/scenario.h"

#pragma weak mt_sched_input_tag

static void run(void *unused)
{
    (void)unused;
    mt_sched_scenario();
}

const struct subject *mt_sched_scenario_subject(void)
{
    static struct subject subject = {.main = run, .stack_size = SCENARIO_STACK_SIZE};

    subject.input_tag = mt_sched_input_tag;
    return &subject;
}
