/* A scenario for stored files that use the queue, which must never change. The order of each access
 * is part of a trace, and one of push's has been made stronger since version 1. */
#include <mt_queue.h>
#include <mt_sched.h>

static struct mt_queue queue;
static struct mt_queue_node nodes[2];

static void push_and_pop(void *node)
{
    mt_queue_node_init(node);
    mt_queue_push(&queue, node);
    mt_queue_pop(&queue);
}

void mt_sched_scenario(void)
{
    mt_queue_init(&queue);
    mt_sched_spawn(push_and_pop, &nodes[0]);
    mt_sched_spawn(push_and_pop, &nodes[1]);
    mt_sched_join(1);
    mt_sched_join(2);
    mt_sched_fail("only a failure is stored");
}
