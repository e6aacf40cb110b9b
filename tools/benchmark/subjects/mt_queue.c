/* The queue as it ships. */
#include <mt_queue.h>

#include "tools/benchmark/round.h"

typedef struct mt_queue_node node;

static struct {
    struct mt_queue queue;
} OWN_CACHE_LINE shared;

#define init_shared() mt_queue_init(&shared.queue)
#define init_node mt_queue_node_init
#define push(n) mt_queue_push(&shared.queue, n)
#define pop() mt_queue_pop(&shared.queue)

#include "tools/benchmark/queue_workloads.h"

const struct workload workloads[] = {QUEUE_WORKLOADS, {0}};
