/* In its lead-in a program may fork, set timers and wait on what it likes, as any program does. */
#ifndef SCHED_PROGRAM_KERNEL_COMPANY_H
#define SCHED_PROGRAM_KERNEL_COMPANY_H

#include "sched/base/position.h"

#include <stdbool.h>

/* Whether the running thread is in the lead-in, and is the only one. */
bool mt_sched_is_just_a_program(void);

/* Lets the call through in the lead-in, and refuses it later. */
void mt_sched_only_in_lead_in(const char *call, struct position at);

/* Whether the running thread is in a lead-in that has made such a call. Something that we cannot
 * see may then be on its way, so time is real and no wait is a hang. */
bool mt_sched_has_company(void);

/* Refuses a FIFO after the lead-in, since opening one waits for its other end. */
void mt_sched_check_path(int folder, const char *path, struct position at);

/* The running thread has read standard input to its end, which the pause may have brought on. */
void mt_sched_note_end_of_input(void);

#endif
