/* Prints the scheduler's options as MT_SCHED_OPTIONS=help does, for the man page. */
#include "sched/files/options.h"

int main(void)
{
    mt_sched_options_help(stdout);
    return fflush(stdout) != 0;
}
