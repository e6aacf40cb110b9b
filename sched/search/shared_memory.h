/* Memory that a lead-in has mapped as shared. A write to it outlasts even a forked execution. */
#ifndef SCHED_SEARCH_SHARED_MEMORY_H
#define SCHED_SEARCH_SHARED_MEMORY_H

#include <stdbool.h>

/* Before main. What a constructor has mapped is left alone, as a way to gather results. */
void mt_sched_shared_memory_start(void);

/* At the pause: notes the contents. */
void mt_sched_shared_memory_pause(void);

bool mt_sched_has_shared_memory(void);

/* Before each execution. */
void mt_sched_shared_memory_restore(void);

#endif
