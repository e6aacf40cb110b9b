/* A third scenario for stored files, which must never change either. It makes more choices than an
 * input draws, of every width, and its threads yield. */
#include <mt_sched.h>

enum {
    THREADS = 3,
    ROUNDS = 100
};

static void choose_and_yield(void *unused)
{
    static const unsigned counts[] = {2, 5, 256, 257, 70000, 4000000000};

    (void)unused;
    for (unsigned round = 0; round < ROUNDS; round++) {
        if (mt_sched_choose(counts[round % 6]) % 2)
            mt_sched_yield();
        else
            mt_sched_fence(__ATOMIC_SEQ_CST);
    }
}

void mt_sched_scenario(void)
{
    for (int thread = 1; thread <= THREADS; thread++)
        mt_sched_spawn(choose_and_yield, NULL);
    for (int thread = 1; thread <= THREADS; thread++)
        mt_sched_join(thread);
    mt_sched_fail("only a failure is stored");
}
