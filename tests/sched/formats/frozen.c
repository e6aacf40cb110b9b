/* The scenario that the stored files of every format version were made with. Never change it: a
 * test of them that fails means that users' files have changed their meaning. */
#include <mt_sched.h>

const char mt_sched_input_tag[] = "F\1";

static struct mt_sched_mutex mutex;
static struct mt_sched_cond started;
static int go, data, flag;

static void await_start(void *unused)
{
    (void)unused;
    mt_sched_lock(&mutex);
    while (!go)
        mt_sched_wait(&started, &mutex);
    mt_sched_unlock(&mutex);
    mt_sched_signal(&started);
    if (mt_sched_self() == 1) {
        mt_sched_store(&data, 1, __ATOMIC_RELAXED);
        mt_sched_store(&flag, 1, __ATOMIC_RELAXED);
        return;
    }
    while (!mt_sched_load(&flag, __ATOMIC_RELAXED))
        mt_sched_yield();
    mt_sched_assert(mt_sched_load(&data, __ATOMIC_RELAXED));
}

void mt_sched_scenario(void)
{
    go = data = flag = 0;
    mt_sched_name(&data, "data");
    for (unsigned threads = 2 + mt_sched_choose(1000) % 3; threads; threads--)
        mt_sched_spawn(await_start, NULL);
    mt_sched_lock(&mutex);
    go = 1;
    mt_sched_unlock(&mutex);
    mt_sched_signal(&started);
}
