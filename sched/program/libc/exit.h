/* The ways in which a program ends. */
#ifndef SCHED_PROGRAM_LIBC_EXIT_H
#define SCHED_PROGRAM_LIBC_EXIT_H

/* Just before main. */
void mt_sched_watch_exit(void);

#endif
