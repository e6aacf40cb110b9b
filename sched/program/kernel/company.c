#include "sched/program/kernel/company.h"

#include <sys/stat.h>

#include "sched/program/support/calls.h"
#include "sched/search/descriptors.h"
#include "sched/search/lead_in.h"

bool mt_sched_is_just_a_program(void)
{
    return mt_sched_running && is_in_lead_in(mt_sched_running) &&
           is_first_and_alone(mt_sched_running);
}

void mt_sched_only_in_lead_in(const char *call, struct position at)
{
    if (!mt_sched_is_just_a_program())
        mt_sched_refuse(call, at);
    mt_sched_has_had_company = true;
    mt_sched_running->execution->plan.settings.patience = UINT32_MAX;
}

bool mt_sched_has_company(void)
{
    return mt_sched_has_had_company && mt_sched_is_just_a_program();
}

void mt_sched_check_path(int folder, const char *path, struct position at)
{
    struct stat file;
    int own_errno = errno;

    if (mt_sched_running && !mt_sched_is_just_a_program() &&
        REAL(fstatat)(folder, path, &file, 0) == 0 && S_ISFIFO(file.st_mode))
        mt_sched_refuse("open of a FIFO", at);
    errno = own_errno;
}

void mt_sched_note_end_of_input(void)
{
    if (mt_sched_has_cut_input())
        mt_sched_running->execution->plan.result->omissions |= OMITS_STANDARD_INPUT;
}
