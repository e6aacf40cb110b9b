/* Ending the process when there can be no verdict. */
#ifndef SCHED_BASE_GIVE_UP_H
#define SCHED_BASE_GIVE_UP_H

enum exit_status {
    STATUS_PASSED,
    STATUS_FAILED,
    STATUS_NO_VERDICT
};

/* Prints "mt_sched: ..." and exits with STATUS_NO_VERDICT. */
__attribute__((format(printf, 1, 2))) _Noreturn void mt_sched_give_up(const char *format, ...);

/* If set, it hears the cause first, and need not return. */
extern void (*mt_sched_before_giving_up)(const char *cause);

/* Ends the process at once. The program's exit handlers and buffers belong to its executions. */
_Noreturn void mt_sched_exit(enum exit_status status);

#endif
