
/* Appended to a copy of mt_list.h. With PLANTED_FAULT in the environment, a try-append tests the
 * element without holding it. Without, nothing changes, so one build serves both purposes. */
#ifndef PLANTED_FAULT_H
#define PLANTED_FAULT_H

#include <stdlib.h>

static inline long planted_try_append(struct mt_list *at, struct mt_list *el)
{
    if (!getenv("PLANTED_FAULT"))
        return mt_list_try_append(at, el);
    if (mt_list_inlist(el))
        return 0;
    mt_list_append(at, el);
    return 1;
}

#undef mt_list_try_append
#define mt_list_try_append planted_try_append

#endif
