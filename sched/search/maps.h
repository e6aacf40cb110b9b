/* This process's mappings, as /proc lists them. */
#ifndef SCHED_SEARCH_MAPS_H
#define SCHED_SEARCH_MAPS_H

#include <stdbool.h>
#include <stddef.h>

struct mapping {
    char *start, *end;
    bool is_writable, is_shared, is_of_a_file;
};

struct maps {
    int list, memory; /* descriptors */
    char *text, *next;
};

/* Returns false if there is no /proc. */
bool mt_sched_maps_open(struct maps *maps);
void mt_sched_maps_close(struct maps *maps);

/* Reads the list afresh. */
void mt_sched_maps_rewind(struct maps *maps);

/* Returns false after the last. */
bool mt_sched_maps_next(struct maps *maps, struct mapping *mapping);

/* Copies a mapping as far as its file reaches, past which a touch would be a fault. Returns the
 * size. */
size_t mt_sched_maps_copy(const struct maps *maps, char *to, const char *start, const char *end);

#endif
