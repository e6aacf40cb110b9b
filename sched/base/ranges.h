/* Sets of addresses. */
#ifndef SCHED_BASE_RANGES_H
#define SCHED_BASE_RANGES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct range {
    uintptr_t start, end;
};

/* In rising order, and with no overlap. */
struct ranges {
    struct range *each;
    size_t count;
};

static inline bool ranges_have(const struct ranges *ranges, uintptr_t address)
{
    for (size_t low = 0, high = ranges->count; low < high;) {
        size_t middle = (low + high) / 2;

        if (address < ranges->each[middle].start)
            high = middle;
        else if (address >= ranges->each[middle].end)
            low = middle + 1;
        else
            return true;
    }
    return false;
}

#endif
