/* The memory rule is enough: a popped node is freed once the one call that was under way has
 * returned, while a call that started after the pop still runs. Built with FREE_AT_ONCE, this must
 * fail, which shows that the rule is needed. */
#include <mt_queue.h>
#include <mt_sched.h>
#include <stdlib.h>

static struct mt_queue queue;
static struct mt_queue_node second, early, late;

static void push_or_pop(void *node)
{
    if (node)
        mt_queue_push(&queue, node);
    else
        mt_queue_pop(&queue);
}

void mt_sched_scenario(void)
{
    struct mt_queue_node *first = malloc(sizeof *first);
    int under_way, later;
    bool ours;

    mt_sched_assert(first);
    mt_queue_init(&queue);
    mt_queue_node_init(first);
    mt_queue_node_init(&second);
    mt_queue_node_init(&early);
    mt_queue_node_init(&late);
    mt_queue_push(&queue, first);
    if (mt_sched_choose(2))
        mt_queue_push(&queue, &second);

    under_way = mt_sched_spawn(push_or_pop, mt_sched_choose(2) ? &early : NULL);
    ours = mt_queue_pop(&queue) == first;
    later = mt_sched_spawn(push_or_pop, mt_sched_choose(2) ? &late : NULL);
#ifndef FREE_AT_ONCE
    mt_sched_join(under_way);
#endif
    if (ours)
        free(first);
#ifdef FREE_AT_ONCE
    mt_sched_join(under_way);
#endif
    mt_sched_join(later);
    if (!ours)
        free(first);
}
