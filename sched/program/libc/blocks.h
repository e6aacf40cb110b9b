/* The program's heap. Every block has a red zone on each side, and no address is used twice unless
 * its block was retired long ago. */
#ifndef SCHED_PROGRAM_LIBC_BLOCKS_H
#define SCHED_PROGRAM_LIBC_BLOCKS_H

#include <stdbool.h>
#include <stddef.h>

#include "sched/base/space.h"

enum {
    QUARANTINE_MIB = 64 /* of blocks and red zones are retired before the first is used again */
};

struct block {
    char *start;
    size_t size;
    unsigned number;     /* in reports; 0 if a library allocated it */
    struct block *newer; /* once it is retired: the next of its class to be */
    size_t retired_at;   /* how many bytes had been, with its own; 0 until then */
};

void mt_sched_blocks_start(void);

/* A zeroed block in ZONE_HEAP or ZONE_LIBRARY_HEAP, or NULL if there is no memory for it. */
struct block *mt_sched_new_block(enum zone zone, size_t size, size_t alignment);

/* A program that runs only once may go through more memory than there is. So a freed block can be
 * retired: a large one gives its pages back, and a small one waits to be used again. */
void mt_sched_retire_block(const struct block *block);

/* Like mt_sched_new_block, but from those that have waited for long enough; or NULL. */
struct block *mt_sched_reuse_block(enum zone zone, size_t size, size_t alignment);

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
