/* Telling the user's files from those of libraries. */
#ifndef SCHED_SYMBOLS_PATHS_H
#define SCHED_SYMBOLS_PATHS_H

#include <stdbool.h>

/* Whether it is a header or library of the system's or the compiler's, or a header of ours. */
bool mt_sched_is_library_path(const char *path);

/* Whether it is a source of the scheduler itself. */
bool mt_sched_is_scheduler_path(const char *path);

#endif
