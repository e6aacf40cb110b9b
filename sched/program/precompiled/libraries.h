/* A library that mt-sched-cc did not compile builds its locks from instructions that tell us
 * nothing. Data under such a lock would seem to race, and no thread would stop at one. So those
 * instructions are found in its code, as it lies in memory, and are made to call us. */
#ifndef SCHED_PROGRAM_PRECOMPILED_LIBRARIES_H
#define SCHED_PROGRAM_PRECOMPILED_LIBRARIES_H

/* Does so for every shared library but the C library, which is modelled by name. Call
 * it once, while no thread is in the middle of a function of theirs other than in a call. */
void mt_sched_watch_precompiled_libraries(void);

#endif
