/* A copy of the program's memory, and putting back the pages that have changed. That covers the
 * scheduler's own variables and its arena, but not its stack or anything else that it has mapped.
 */
#ifndef SCHED_SEARCH_SNAPSHOT_H
#define SCHED_SEARCH_SNAPSHOT_H

struct snapshot;

/* For a process that has just been forked. Returns NULL if /proc does not list its mappings. */
struct snapshot *mt_sched_snapshot_take(void);

void mt_sched_snapshot_restore(struct snapshot *self);

#endif
