/* malloc and its kin, as the rest of the front end needs them. */
#ifndef SCHED_PROGRAM_LIBC_HEAP_H
#define SCHED_PROGRAM_LIBC_HEAP_H

#include "sched/core/thread.h"

#include <stddef.h>

/* Until this, allocations are the C library's. */
void mt_sched_heap_start(void);

/* Fails an access to the heap that is not within one block. */
void mt_sched_check_heap_bounds(const struct thread *self, const volatile void *address,
                                size_t size, struct position at);

/* The name of the block at the address, or NULL. */
const char *mt_sched_block_name(const void *address, size_t *offset);

#endif
