/* Fixed places in the address space, for a program under test. With them its addresses are the same
 * in every process, and its memory is easily told from the scheduler's. */
#ifndef SCHED_BASE_SPACE_H
#define SCHED_BASE_SPACE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum zone {
    ZONE_SCHEDULER,
    ZONE_WORDS, /* its arguments and environment */
    ZONE_HEAP,
    ZONE_LIBRARY_HEAP,
    ZONE_STACKS,
    ZONE_MAPPINGS,
    ZONE_COUNT
};

/* A 64th of the address space. It is 0 until mt_sched_lay_out_space, which a scenario never calls:
 * sanitizers have their own ideas of what goes where. */
extern size_t mt_sched_zone_size;

/* Where the program's next mapping goes. No address is used twice in an execution. */
extern char *mt_sched_next_mapping;

void mt_sched_lay_out_space(void);

/* The kernel puts executables and libraries in the upper half, so these start at a quarter. */
static inline char *zone_start(enum zone zone)
{
    return (char *)((16 + (size_t)zone) * mt_sched_zone_size);
}

static inline bool is_in_zone(const volatile void *address, enum zone zone)
{
    return (uintptr_t)address - (uintptr_t)zone_start(zone) < mt_sched_zone_size;
}

/* Maps private, zeroed memory just there. Returns false if the system has none to give. */
bool mt_sched_map_at(char *start, size_t size);

#endif
