/* The destructors of thread_local objects. */
#ifndef SCHED_PROGRAM_CXX_DESTRUCTORS_H
#define SCHED_PROGRAM_CXX_DESTRUCTORS_H

/* For a thread that is ending. */
void mt_sched_destroy_thread_locals(void);

#endif
