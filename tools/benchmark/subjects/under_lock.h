/* The workloads on an ordinary list under one lock. The includer defines the type `lock`, and
 * LOCK_INIT, LOCK and UNLOCK. */
#ifndef TOOLS_BENCHMARK_SUBJECTS_UNDER_LOCK_H
#define TOOLS_BENCHMARK_SUBJECTS_UNDER_LOCK_H

#include "tools/benchmark/round.h"

typedef struct node {
    struct node *next, *prev;
} node;

static struct {
    lock guard;
    node head;
} OWN_CACHE_LINE shared;

static inline void init_node(node *n)
{
    n->next = n->prev = n;
}

static inline void init_shared(void)
{
    LOCK_INIT(&shared.guard);
    init_node(&shared.head);
}

static inline void add_before(node *anchor, node *n)
{
    LOCK(&shared.guard);
    *n = (node){anchor, anchor->prev};
    anchor->prev->next = n;
    anchor->prev = n;
    UNLOCK(&shared.guard);
}

static inline void push(node *n)
{
    add_before(&shared.head, n);
}

static inline void detach(node *n)
{
    n->prev->next = n->next;
    n->next->prev = n->prev;
    init_node(n);
}

static inline void unlink_node(node *n)
{
    LOCK(&shared.guard);
    detach(n);
    UNLOCK(&shared.guard);
}

static inline node *pop(void)
{
    node *first;

    LOCK(&shared.guard);
    first = shared.head.next == &shared.head ? NULL : shared.head.next;
    if (first)
        detach(first);
    UNLOCK(&shared.guard);
    return first;
}

#include "tools/benchmark/list_workloads.h"

static inline uint64_t scan(void)
{
    uint64_t visited = 0;

    LOCK(&shared.guard);
    for (node *n = shared.head.next; n != &shared.head; n = n->next, visited++)
        ((struct item *)n)->visits++;
    UNLOCK(&shared.guard);
    return visited;
}

#endif
