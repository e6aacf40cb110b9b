/* The list's fuzz target. */
#include <mt_sched.h>

#include "fuzz/list/program.h"

const char mt_sched_input_tag[] = "L\1";

void mt_sched_scenario(void)
{
    struct program program;

    if (decode_program(&program))
        run_program(&program);
}
