/* Freed memory. A free is a write to the whole block, and any later access is a failure. */
#ifndef SCHED_MEMORY_FREES_H
#define SCHED_MEMORY_FREES_H

#include <stddef.h>

#include "sched/core/thread.h"

/* The running thread frees a block. Unless release is NULL, it is called on the block when the
 * execution ends: till then the block is held back, so that no address is used twice. */
void mt_sched_free_block(struct thread *self, void *block, size_t size, void (*release)(void *),
                         struct position at);

void mt_sched_release_freed(void);

/* If AddressSanitizer has given the memory out again, this forgets its earlier life. */
bool mt_sched_is_freed(const volatile void *address);

void mt_sched_check_not_freed(struct thread *self, const volatile void *address,
                              struct position at);

/* The record of a large freed block around the address. Only its known granules were marked. */
const struct free_record *mt_sched_large_free_at(uintptr_t address);

#endif
