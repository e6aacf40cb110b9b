/* Freed memory. A free is a write to the whole block, and any later access is a failure. */
#ifndef SCHED_MEMORY_FREES_H
#define SCHED_MEMORY_FREES_H

#include <stddef.h>

#include "sched/core/thread.h"

/* The running thread frees a block, whose address must not be used again in this execution unless
 * AddressSanitizer gives it out. If release is not NULL, it is called on the block at the end. */
void mt_sched_free_block(struct thread *self, void *block, size_t size, void (*release)(void *),
                         struct position at);

void mt_sched_release_freed(void);

/* Forgets all that is known of the memory, which must hold no part of a freed block but the whole.
 */
void mt_sched_forget_block(const void *block, size_t size);

#endif
