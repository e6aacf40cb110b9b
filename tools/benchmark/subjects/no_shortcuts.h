/* Takes out the list's shortcuts for calls that find nothing to do. Each starts with the only
 * relaxed load outside shared scans, and gives up if that sees a busy pointer: so make it always
 * see one. */
#ifndef TOOLS_BENCHMARK_SUBJECTS_NO_SHORTCUTS_H
#define TOOLS_BENCHMARK_SUBJECTS_NO_SHORTCUTS_H

#include "mt_list_detail/seam.h"

#undef MT_LIST_LOAD_
#define MT_LIST_LOAD_(slot, order) \
    ((order) == __ATOMIC_RELAXED ? MT_LIST_BUSY : __atomic_load_n(slot, order))

/* Never reached now, but gcc does not see that and warns of an access to MT_LIST_BUSY. */
#undef MT_LIST_REWRITE_
#define MT_LIST_REWRITE_(slot, order) ((void)(slot), MT_LIST_BUSY)

#endif
