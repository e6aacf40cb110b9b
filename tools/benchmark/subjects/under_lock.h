/* The workloads on an ordinary list under one lock. The includer defines the type `lock`, and
 * LOCK_INIT, LOCK, UNLOCK and perhaps LOCK_TO_READ. */
#ifndef TOOLS_BENCHMARK_SUBJECTS_UNDER_LOCK_H
#define TOOLS_BENCHMARK_SUBJECTS_UNDER_LOCK_H

#include "tools/benchmark/round.h"

#ifndef LOCK_TO_READ
#define LOCK_TO_READ LOCK
#endif

typedef struct node {
    struct node *next, *prev;
} node;

typedef struct {
    lock guard;
    node head;
} list;

static list shared OWN_CACHE_LINE;

static inline void init_node(node *n)
{
    n->next = n->prev = n;
}

static inline void init_list(list *l)
{
    LOCK_INIT(&l->guard);
    init_node(&l->head);
}

#define init_shared() init_list(&shared)

static inline void attach(node *anchor, node *n)
{
    *n = (node){anchor, anchor->prev};
    anchor->prev->next = n;
    anchor->prev = n;
}

static inline void add_before(node *anchor, node *n)
{
    LOCK(&shared.guard);
    attach(anchor, n);
    UNLOCK(&shared.guard);
}

/* A node only ever goes to one list, so that list's lock guards it. */
static inline bool try_push_to(list *l, node *n)
{
    bool detached;

    LOCK(&l->guard);
    detached = n->next == n;
    if (detached)
        attach(&l->head, n);
    UNLOCK(&l->guard);
    return detached;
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

static inline node *pop_from(list *l)
{
    node *first;

    LOCK(&l->guard);
    first = l->head.next == &l->head ? NULL : l->head.next;
    if (first)
        detach(first);
    UNLOCK(&l->guard);
    return first;
}

#define pop() pop_from(&shared)

#include "tools/benchmark/read_workloads.h"
#include "tools/benchmark/server_workloads.h"

static inline uint64_t sum_visits(void)
{
    uint64_t sum = 0;

    LOCK_TO_READ(&shared.guard);
    for (const node *n = shared.head.next; n != &shared.head; n = n->next)
        sum += ((const struct item *)n)->visits;
    UNLOCK(&shared.guard);
    return sum;
}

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
