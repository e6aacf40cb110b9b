/* What the program's source calls a piece of memory. The rules of frames.h hold here too.
 *
 * A variable is found by its address. Anything else has no type but that of a pointer to it, so the
 * variables' pointers are followed, and those of what they lead to, as a garbage collector would.
 */
#ifndef SCHED_SYMBOLS_VARIABLES_H
#define SCHED_SYMBOLS_VARIABLES_H

#include <stdbool.h>
#include <stddef.h>

#include "sched/base/unwind.h"

/* A thread's calls at some moment, and what their frames held. */
struct scene {
    const struct scene *older;
    unsigned count;
    struct call calls[MAX_CALLS];
    size_t size; /* of the copy, which begins at the innermost call's sp */
    char bytes[];
};

struct extent {
    uintptr_t start;
    size_t size; /* 0 if there is none */
};

/* Learns what the scenes' variables and the static ones point to. block_around gives the heap block
 * around an address; without it, a pointer is taken to lead to one object. */
void mt_sched_follow_pointers(const struct scene *newest,
                              struct extent (*block_around)(const void *address));

struct naming {
    const char *variable; /* NULL for what was reached through a pointer */
    const char *type;     /* of the whole, as "struct job"; or NULL */
    struct extent whole;
    size_t count;   /* of that type in the whole */
    char path[128]; /* from there to the address, as "[3].state" */
};

/* A local variable is looked for in the call, if there is one. The path goes down to a field, or
 * for a pointer's target only as far as needed. Returns false if nothing is known. */
bool mt_sched_find_naming(uintptr_t address, const struct call *call, bool is_target,
                          struct naming *naming);

#endif
