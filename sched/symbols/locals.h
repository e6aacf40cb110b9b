/* Where a call's local variables are. */
#ifndef SCHED_SYMBOLS_LOCALS_H
#define SCHED_SYMBOLS_LOCALS_H

#include "sched/base/unwind.h"
#include "sched/symbols/dwarf.h"

#if HAVE_LIBDW

struct local {
    Dwarf_Die *die;
    Dwarf_Die type;
    uintptr_t value;
    bool is_in_memory; /* value is then its address */
};

/* Visits those in scope that can be found. With wants_homes, each is given the place that it ever
 * has in the frame, and not the place where it is now. */
void mt_sched_visit_locals(const struct call *call, void (*visit)(const struct local *, void *),
                           void *context, bool wants_homes);

#endif

#endif
