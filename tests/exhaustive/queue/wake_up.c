/* "Push, then test the flag" and "set the flag, then pop" cannot both miss, even when a third
 * thread is taking the queue's only node, or is half way through a push. */
#include <mt_queue.h>
#include <mt_sched.h>

static struct mt_queue queue;
static struct mt_queue_node job, earlier;
static int asleep;
static bool woken, found;

static void producer(void *unused)
{
    (void)unused;
    mt_queue_push(&queue, &job);
    woken = mt_sched_load(&asleep, __ATOMIC_SEQ_CST);
}

static void consumer(void *unused)
{
    (void)unused;
    mt_sched_store(&asleep, 1, __ATOMIC_SEQ_CST);
    found = mt_queue_pop(&queue) != NULL;
}

static void other_producer(void *unused)
{
    (void)unused;
    mt_queue_push(&queue, &earlier);
}

void mt_sched_scenario(void)
{
    int threads[2];
    bool taken = false, with_rival = mt_sched_choose(2);

    asleep = 0;
    mt_queue_init(&queue);
    mt_queue_node_init(&job);
    mt_queue_node_init(&earlier);
    if (with_rival)
        mt_queue_push(&queue, &earlier);
    else if (mt_sched_choose(2))
        mt_sched_spawn(other_producer, NULL);
    threads[0] = mt_sched_spawn(producer, NULL);
    threads[1] = mt_sched_spawn(consumer, NULL);
    if (with_rival)
        taken = mt_queue_pop(&queue) == &job;
    mt_sched_join(threads[0]);
    mt_sched_join(threads[1]);
    mt_sched_assert(woken || found || taken);
}
