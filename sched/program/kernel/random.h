/* The system's random bytes, which here are the same in every run. */
#ifndef SCHED_PROGRAM_KERNEL_RANDOM_H
#define SCHED_PROGRAM_KERNEL_RANDOM_H

#include <stdbool.h>
#include <sys/stat.h>
#include <sys/types.h>

/* Whether reading this file should give them. */
bool mt_sched_is_random_device(const struct stat *file);

/* Returns the size. */
ssize_t mt_sched_random_bytes(void *bytes, size_t size);

#endif
