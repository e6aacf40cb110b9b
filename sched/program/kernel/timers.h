#ifndef SCHED_PROGRAM_KERNEL_TIMERS_H
#define SCHED_PROGRAM_KERNEL_TIMERS_H

/* At the end of the lead-in: gives no verdict if a timer is still armed. */
void mt_sched_check_timers(void);

#endif
