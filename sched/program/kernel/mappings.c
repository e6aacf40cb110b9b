#include "sched/program/kernel/mappings.h"

#include <sys/mman.h>
#include <unistd.h>

#include "sched/base/fiber.h"
#include "sched/base/pages.h"
#include "sched/base/space.h"
#include "sched/program/abi/accesses.h"
#include "sched/program/kernel/numbered.h"
#include "sched/program/support/calls.h"

/* By slot. Stacks stay mapped when an execution is undone, so this lies where that does not reach.
 */
static size_t *stack_sizes;

void mt_sched_mappings_start(void)
{
    stack_sizes = mt_sched_map(MAX_THREADS * sizeof *stack_sizes);
}

void *mt_sched_make_stack(unsigned slot, size_t size)
{
    size_t room = mt_sched_zone_size / MAX_THREADS;
    char *top = zone_start(ZONE_STACKS) + (slot + 1) * room;

    if (size > stack_sizes[slot]) {
        if (size > room - STACK_GUARD_SIZE ||
            !mt_sched_map_at(top - size, size - stack_sizes[slot]))
            mt_sched_give_up("there is no room for a stack of %zu KiB", size >> 10);
        stack_sizes[slot] = size;
    }
    return top - size;
}

REPLACES void *mmap(void *address, size_t size, int protection, int flags, int descriptor,
                    off_t offset)
{
    bool is_placed = !address && !(flags & MAP_FIXED) && is_program_running() &&
                     is_in_zone(mt_sched_next_mapping + size, ZONE_MAPPINGS);
    void *start = REAL(mmap)(is_placed ? mt_sched_next_mapping : address, size, protection, flags,
                             descriptor, offset);

    if (start == MAP_FAILED)
        return start;
    if (is_placed) /* with a gap, so that running off its end faults */
        mt_sched_next_mapping += (size + 2 * LARGEST_PAGE - 1) & -LARGEST_PAGE;
    return start;
}

REPLACES void *mmap64(void *address, size_t size, int protection, int flags, int descriptor,
                      off64_t offset)
{
    return mmap(address, size, protection, flags, descriptor, offset);
}

/* A write to it all, like a free. A vast one is mostly a reservation, and too dear to go through.
 */
REPLACES int munmap(void *address, size_t size)
{
    const size_t most = 64 << 20;

    if (is_threaded_under(2) && is_in_zone(address, ZONE_MAPPINGS))
        mt_sched_program_access(address, size < most ? size : most, true, CALLER);
    return REAL(munmap)(address, size);
}

BY_NUMBER_IS(mmap, mmap((void *)a, (size_t)b, (int)c, (int)d, (int)e, f))
BY_NUMBER(munmap)
