/* A scenario for the scheduler: two events wake one task, which must be queued once.
 * It has the commonest bug in code that calls the list. -DFIXED corrects it. */
#include <mt_list.h>
#include <mt_sched.h>

static struct mt_list run_queue, task;

static void wake(void *unused)
{
    (void)unused;
#ifdef FIXED
    mt_list_try_append(&run_queue, &task);
#else
    if (!mt_list_inlist(&task)) /* both threads can pass this test before either appends */
        mt_list_append(&run_queue, &task);
#endif
}

void mt_sched_scenario(void)
{
    mt_sched_name(&run_queue, "run_queue");
    mt_sched_name(&task, "task");
    mt_list_init(&run_queue);
    mt_list_init(&task);

    int timer = mt_sched_spawn(wake, NULL);
    int network = mt_sched_spawn(wake, NULL);
    mt_sched_join(timer);
    mt_sched_join(network);

    mt_sched_assert(mt_list_pop(&run_queue) == &task);
    mt_sched_assert(mt_list_isempty(&run_queue));
}
