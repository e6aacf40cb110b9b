/* The workloads on <mt_list.h>, however the includer has configured it. */
#ifndef TOOLS_BENCHMARK_SUBJECTS_ON_MT_LIST_H
#define TOOLS_BENCHMARK_SUBJECTS_ON_MT_LIST_H

#include <mt_list.h>

#include "tools/benchmark/round.h"

typedef struct mt_list node, list;

static struct {
    node head;
} OWN_CACHE_LINE shared;

static inline void init_node(node *n)
{
    mt_list_init(n);
}

static inline void init_shared(void)
{
    mt_list_init(&shared.head);
}

static inline void push(node *n)
{
    mt_list_append(&shared.head, n);
}

static inline node *pop(void)
{
    return mt_list_pop(&shared.head);
}

static inline void unlink_node(node *n)
{
    mt_list_delete(n);
}

static inline void add_before(node *anchor, node *n)
{
    mt_list_append(anchor, n);
}

#define init_list mt_list_init
#define try_push_to mt_list_try_append
#define pop_from mt_list_pop

#include "tools/benchmark/server_workloads.h"

static inline uint64_t scan(void)
{
    struct item *item;
    struct mt_list back;
    uint64_t visited = 0;

    MT_LIST_FOR_EACH_ENTRY_LOCKED (item, &shared.head, link, back) {
        item->visits++;
        visited++;
    }
    return visited;
}

#endif
