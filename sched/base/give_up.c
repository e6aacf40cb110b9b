#include "sched/base/give_up.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

#include "sched/base/libc.h"

void (*mt_sched_before_giving_up)(const char *cause);

void mt_sched_give_up(const char *format, ...)
{
    char cause[PATH_MAX + 512];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (mt_sched_before_giving_up)
        mt_sched_before_giving_up(cause);
    fprintf(stderr, "mt_sched: %s\n", cause);
    mt_sched_exit(STATUS_NO_VERDICT);
}

void mt_sched_exit(enum exit_status status)
{
    fflush(stderr);
    for (;;)
        REAL(_exit)((int)status);
}
