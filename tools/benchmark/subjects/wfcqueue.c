/* liburcu's wfcqueue, inlined. Its consumers take the mutex that it provides for them. */
#define _LGPL_SOURCE
#include <urcu/wfcqueue.h>

#include "tools/benchmark/round.h"

typedef struct cds_wfcq_node node;

static struct {
    struct cds_wfcq_head head OWN_CACHE_LINE;
    struct cds_wfcq_tail tail OWN_CACHE_LINE;
} shared;

#define init_shared() cds_wfcq_init(&shared.head, &shared.tail)
#define init_node cds_wfcq_node_init
#define pop() cds_wfcq_dequeue_blocking(&shared.head, &shared.tail)

static inline void push(node *n)
{
    cds_wfcq_node_init(n);
    cds_wfcq_enqueue(&shared.head, &shared.tail, n);
}

#include "tools/benchmark/queue_workloads.h"

const struct workload workloads[] = {QUEUE_WORKLOADS, {0}};
