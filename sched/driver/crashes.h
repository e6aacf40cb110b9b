/* Signals and sanitizer errors, recorded as failures of the running execution. */
#ifndef SCHED_DRIVER_CRASHES_H
#define SCHED_DRIVER_CRASHES_H

#include <stdbool.h>

/* For this process and its children. If hurried, a crash ends the process before a sanitizer can
 * spend time on its own report. */
void mt_sched_catch_crashes(bool hurried);

/* For a process whose crashes a fuzzing engine handles: calls notice after recording one. */
void mt_sched_notice_crashes(void (*notice)(void));

#endif
