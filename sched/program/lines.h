/* Source lines for code addresses, from binutils' addr2line. */
#ifndef SCHED_PROGRAM_LINES_H
#define SCHED_PROGRAM_LINES_H

#include <stdint.h>

/* As file:line, or else function+offset, or else NULL. */
const char *mt_sched_source_line(uintptr_t address);

#endif
