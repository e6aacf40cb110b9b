/* A radix tree over all granules. One cell speaks for a whole span of them while they have the same
 * shared history, so an access to a range costs in proportion to how varied the range is. */
#ifndef SCHED_MEMORY_SPANS_H
#define SCHED_MEMORY_SPANS_H

#include "sched/memory/access.h"

struct granule;

/* The first member of whatever goes through a range. */
struct visitor {
    /* For each granule that has a record of its own. */
    void (*granule)(struct visitor *self, struct granule *granule);

    /* For the others, span by span: returns the history that is to replace this one. */
    struct access *(*span)(struct visitor *self, const char *start, struct access *history);
};

void mt_sched_spans_reset(void);

/* The history of a granule that has no record of its own. */
struct access *mt_sched_span_history(uintptr_t number);

/* The same, in a cell of its own, where it can be replaced. */
struct access **mt_sched_span_cell(uintptr_t number);

/* From now on visitors are given this record for the granule. */
void mt_sched_spans_enter(uintptr_t number, struct granule *granule);

/* Visits the granules from first to just before end. */
void mt_sched_spans_visit(uintptr_t first, uintptr_t end, struct visitor *visitor);

#endif
