/* Saying who is to blame for a hang. */
#ifndef SCHED_CORE_HANG_H
#define SCHED_CORE_HANG_H

#include <stdint.h>

/* Threads remain, and none can run. */
_Noreturn void mt_sched_fail_blocked(void);

/* Threads run, fairly, but have got nowhere for so many steps. */
_Noreturn void mt_sched_fail_livelock(uint32_t steps);

/* The execution is longer than the steps= option allows. */
_Noreturn void mt_sched_fail_too_long(void);

#endif
