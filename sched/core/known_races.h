/* Which races are let pass, and the switch points that have come of them, as data. A replay file
 * holds all of it. */
#ifndef SCHED_CORE_KNOWN_RACES_H
#define SCHED_CORE_KNOWN_RACES_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum {
    MAX_SITES = 8192,
    MAX_SUPPRESSIONS_SIZE = 256 << 10
};

/* In rising order. A site is a number for a place in the code, the same in every process. */
struct sites_in_order {
    unsigned count;
    uint64_t each[MAX_SITES];
};

struct known_races {
    bool all_pass;
    struct sites_in_order switch_points;      /* where a plain access or a free is a step */
    struct sites_in_order reported;           /* hashes of pairs of sites */
    char suppressions[MAX_SUPPRESSIONS_SIZE]; /* lines of kind:pattern */
};

static inline void known_races_clear(struct known_races *known)
{
    known->all_pass = false;
    known->switch_points.count = known->reported.count = 0;
    known->suppressions[0] = '\0';
}

/* Where the site is, or belongs. */
static inline unsigned sites_index(const struct sites_in_order *sites, uint64_t site)
{
    unsigned low = 0;

    for (unsigned high = sites->count; low < high;) {
        unsigned middle = (low + high) / 2;

        if (sites->each[middle] < site)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static inline bool sites_have(const struct sites_in_order *sites, uint64_t site)
{
    unsigned index = sites_index(sites, site);

    return index < sites->count && sites->each[index] == site;
}

/* Returns false if there is no room. */
static inline bool sites_add(struct sites_in_order *sites, uint64_t site)
{
    if (sites_have(sites, site))
        return true;
    if (sites->count == MAX_SITES)
        return false;

    unsigned index = sites_index(sites, site);
    memmove(sites->each + index + 1, sites->each + index, (sites->count++ - index) * sizeof site);
    sites->each[index] = site;
    return true;
}

#endif
