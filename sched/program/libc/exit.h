/* The ways in which a program ends. */
#ifndef SCHED_PROGRAM_LIBC_EXIT_H
#define SCHED_PROGRAM_LIBC_EXIT_H

/* Before any other exit handler is registered. */
void mt_sched_exit_start(void);

/* Just before main. */
void mt_sched_watch_exit(void);

#endif
