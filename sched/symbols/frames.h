/* Names and source lines for addresses, from the debug information where libdw can be loaded, and
 * else from the symbol table.
 *
 * The first call loads libraries, and any may open files, map memory and call malloc. So call these
 * while no thread counts as running, and best in a process that will run no more of the program.
 * What they return lasts as long as the process. */
#ifndef SCHED_SYMBOLS_FRAMES_H
#define SCHED_SYMBOLS_FRAMES_H

#include <stdbool.h>
#include <stdint.h>

struct frame {
    const struct frame *caller; /* that it was inlined into, or NULL */
    const char *function;       /* demangled, or NULL */
    const char *file;           /* as the compiler was given it, or NULL */
    const char *folder;         /* that the compiler ran in, or NULL */
    unsigned line;
    const char *module; /* the path of the executable or library, or "" */
    uintptr_t offset;   /* of the code in its module */
    bool is_library;    /* it is in a header or library of the system's, or of ours */
};

/* The innermost function at the code address. It is never NULL. */
const struct frame *mt_sched_frame_at(uintptr_t pc);

/* The demangled name of the global variable around the address, in any module; or NULL. */
const char *mt_sched_global_at(const void *address);

/* Why no frame has a file, as a sentence; or NULL if libdw is at work. */
const char *mt_sched_why_no_lines(void);

#endif
