/* The list with shared scans. */
#include <mt_list.h>

#include "tools/benchmark/round.h"

typedef struct mt_list node;

static struct mt_list_shared shared OWN_CACHE_LINE;

#define init_shared() mt_list_shared_init(&shared)
#define init_node mt_list_init
#define push(n) mt_list_shared_append(&shared, n)
#define unlink_node(n) mt_list_shared_delete(&shared, n)

static inline node *pop(void)
{
    node *first = mt_list_pop(mt_list_begin_change(&shared));

    mt_list_end_change(&shared);
    return first;
}

#include "tools/benchmark/read_workloads.h"

static inline uint64_t sum_visits(void)
{
    const struct item *item;
    uint64_t sum = 0;

    MT_LIST_FOR_EACH_ENTRY_SHARED (item, &shared, link)
        sum += item->visits;
    return sum;
}

const struct workload workloads[] = {READ_WORKLOADS, {0}};
