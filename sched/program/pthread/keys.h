/* Thread-specific data, as a thread starts and ends. */
#ifndef SCHED_PROGRAM_PTHREAD_KEYS_H
#define SCHED_PROGRAM_PTHREAD_KEYS_H

void mt_sched_clear_keys(void);
void mt_sched_run_key_destructors(void);

#endif
