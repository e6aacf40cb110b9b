/* The main function that both front ends share: search or replay, confirm, shrink, report. */
#ifndef SCHED_SEARCH_DRIVE_H
#define SCHED_SEARCH_DRIVE_H

#include "sched/base/pages.h"
#include "sched/search/debugger.h"
#include "sched/search/explore.h"
#include "sched/search/replay.h"
#include "sched/search/signals.h"

/* Does what the options say, and returns the exit status. A program must be paused by now. */
static inline enum exit_status mt_sched_drive(struct driver *driver)
{
    const struct options *options = driver->options;

    driver->search.plan.result = mt_sched_map_shared(sizeof(struct result));
    driver->began = mt_sched_seconds();
    mt_sched_catch_interrupts();

    bool replays = *options->replay || *options->input;
    enum exit_status status = replays ? mt_sched_replay(driver) : mt_sched_explore(driver);
    if ((replays || status == STATUS_FAILED) && mt_sched_is_being_debugged() &&
        !options->break_step)
        mt_sched_debug_again(driver);
    return status;
}

#endif
