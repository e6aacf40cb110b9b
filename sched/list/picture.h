/* Naming and drawing nodes, for reports. */
#ifndef SCHED_LIST_PICTURE_H
#define SCHED_LIST_PICTURE_H

#include "sched/list/nodes.h"

extern const struct atomic_style mt_sched_link_style;

const char *mt_sched_node_name(const struct mt_list *address);
const char *mt_sched_slot_name(const volatile void *address);

void mt_sched_draw_lists(void);

static inline void trace_lists(void)
{
    if (mt_sched_running->execution->tracing)
        mt_sched_draw_lists();
}

#endif
