/* Running a replay file or a fuzzer's input. */
#ifndef SCHED_SEARCH_REPLAY_H
#define SCHED_SEARCH_REPLAY_H

#include "sched/search/driver.h"

enum exit_status mt_sched_replay(struct driver *driver);

#endif
