/* Kernel threads that pass one turn among them. Unlike pthreads they have nothing of their own: the
 * thread pointer and the signal mask go along with the turn. */
#ifndef SCHED_BASE_HOSTS_H
#define SCHED_BASE_HOSTS_H

struct host;

/* For the kernel thread that is running, which has the turn. */
struct host *mt_sched_host_adopt(void);

/* A new one, named T and the number, that calls entry when it first gets the turn. */
struct host *mt_sched_host_start(void (*entry)(void), unsigned number);

/* Returns when the turn comes back. */
void mt_sched_host_pass(struct host *self, struct host *next);

#endif
