/* The scheduler's memory, in whole pages. It never calls malloc, which belongs to the program. */
#ifndef SCHED_BASE_PAGES_H
#define SCHED_BASE_PAGES_H

#include "sched/base/span.h"

/* On any processor that we run on. */
#define LARGEST_PAGE ((size_t)1 << 16)

/* Zeroed pages, committed as they are touched. Gives up if there are none. */
void *mt_sched_map(size_t size);

/* The same, but a forked child's writes reach its parent. */
void *mt_sched_map_shared(size_t size);

void mt_sched_unmap(void *pages, size_t size);

/* Maps the whole of a regular file, to be read. The size is 0 if that cannot be done. */
struct span mt_sched_map_file(const char *path);

#endif
