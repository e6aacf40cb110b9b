/* Every name in the program, with the addresses that it stands for. The rules of frames.h hold. */
#ifndef SCHED_SYMBOLS_CENSUS_H
#define SCHED_SYMBOLS_CENSUS_H

#include "sched/base/ranges.h"

/* Reports each module, function, inlined call, source file and global variable; most of them many
 * times, with a part of their addresses. Returns false if there is no libdw to do it with. */
bool mt_sched_take_census(void (*report)(const char *name, struct range range, bool is_code));

#endif
