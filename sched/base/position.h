/* A place in the program. */
#ifndef SCHED_BASE_POSITION_H
#define SCHED_BASE_POSITION_H

#include <stdbool.h>
#include <stdint.h>

/* With no file, line is a code address, or 0 for nowhere. */
struct position {
    const char *file;
    uintptr_t line;
};

#define AT(file, line) ((struct position){file, (uintptr_t)(line)})
#define NOWHERE AT(0, 0)

static inline bool same_position(struct position a, struct position b)
{
    return a.line == b.line && a.file == b.file;
}

#endif
