/* liburcu's RCU list, in its default flavour and inlined. Writers take a mutex, and a delete waits
 * for a grace period, so that the node could be freed. */
#define _LGPL_SOURCE
#include <pthread.h>
#include <urcu/rculist.h>
#include <urcu/urcu-memb.h>

#include "tools/benchmark/round.h"

typedef struct cds_list_head node;

static node head OWN_CACHE_LINE;
static pthread_mutex_t writers OWN_CACHE_LINE = PTHREAD_MUTEX_INITIALIZER;

#define init_shared() CDS_INIT_LIST_HEAD(&head)
#define init_node CDS_INIT_LIST_HEAD
#define READER_THREAD(call) (urcu_memb_register_thread(), (call), urcu_memb_unregister_thread())

static inline void push(node *n)
{
    pthread_mutex_lock(&writers);
    cds_list_add_tail_rcu(n, &head);
    pthread_mutex_unlock(&writers);
}

static inline void unlink_node(node *n)
{
    pthread_mutex_lock(&writers);
    cds_list_del_rcu(n);
    pthread_mutex_unlock(&writers);
    urcu_memb_synchronize_rcu();
}

/* Only the check after a round pops. */
static inline node *pop(void)
{
    node *first = head.next;

    if (first == &head)
        return NULL;
    cds_list_del(first);
    return first;
}

#include "tools/benchmark/read_workloads.h"

static inline uint64_t sum_visits(void)
{
    uint64_t sum = 0;

    urcu_memb_read_lock();
    for (node *n = rcu_dereference(head.next); n != &head; n = rcu_dereference(n->next))
        sum += ((struct item *)n)->visits;
    urcu_memb_read_unlock();
    return sum;
}

const struct workload workloads[] = {READ_WORKLOADS, {0}};
