/* The program's heap. No address is used twice, and every block has a red zone on each side. */
#ifndef SCHED_PROGRAM_LIBC_BLOCKS_H
#define SCHED_PROGRAM_LIBC_BLOCKS_H

#include <stdbool.h>
#include <stddef.h>

#include "sched/base/space.h"

struct block {
    char *start;
    size_t size;
    unsigned number; /* in reports; 0 if a library allocated it */
};

void mt_sched_blocks_start(void);

/* A zeroed block in ZONE_HEAP or ZONE_LIBRARY_HEAP, or NULL if there is no memory for it. */
struct block *mt_sched_new_block(enum zone zone, size_t size, size_t alignment);

static inline bool is_in_heap(const volatile void *address)
{
    return is_in_zone(address, ZONE_HEAP) || is_in_zone(address, ZONE_LIBRARY_HEAP);
}

/* The rest is for addresses in the heap. */

/* The block around the address, or else the nearest. NULL if there are none. */
const struct block *mt_sched_nearest_block(const volatile void *address);

bool mt_sched_is_within_a_block(const volatile void *address, size_t size);

/* Whether code that we cannot see has written just past the block's end. */
bool mt_sched_was_overrun(const struct block *block);

#endif
