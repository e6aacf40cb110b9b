/* A second scenario for stored files, which must never change either. Its threads mix every kind of
 * access and order, and each goes where the values that it reads send it. So a schedule gives the
 * same trace only if the memory model offers the same stores, in the same order, at every step. */
#include <mt_sched.h>

enum {
    THREADS = 4,
    CELLS = 3,
    ROUNDS = 100
};

static unsigned cells[CELLS];

static unsigned act(unsigned state)
{
    static const int loads[] = {__ATOMIC_RELAXED, __ATOMIC_RELAXED, __ATOMIC_ACQUIRE,
                                __ATOMIC_SEQ_CST};
    static const int stores[] = {__ATOMIC_RELAXED, __ATOMIC_RELAXED, __ATOMIC_RELEASE,
                                 __ATOMIC_SEQ_CST};
    unsigned *cell = &cells[(state >> 8) % CELLS], value = state >> 12 & 3,
             expected = state >> 14 & 3;
    int reading = loads[state >> 16 & 3], writing = stores[state >> 18 & 3];

    switch (state >> 29) {
    case 0:
    case 1:
        mt_sched_store(cell, value, writing);
        return 0;
    case 2:
        return mt_sched_exchange(cell, value, writing);
    case 3:
        mt_sched_compare_exchange(cell, &expected, value, writing, reading);
        return expected;
    case 4:
        mt_sched_fence(value % 2 ? reading : writing);
        return 0;
    default:
        return mt_sched_load(cell, reading);
    }
}

static void wander(void *unused)
{
    unsigned state = (unsigned)mt_sched_self();

    (void)unused;
    for (int round = 0; round < ROUNDS; round++)
        state = (state + act(state)) * 1664525 + 1013904223;
}

void mt_sched_scenario(void)
{
    for (int cell = 0; cell < CELLS; cell++)
        cells[cell] = 0;
    for (int thread = 1; thread <= THREADS; thread++)
        mt_sched_spawn(wander, NULL);
    for (int thread = 1; thread <= THREADS; thread++)
        mt_sched_join(thread);
    mt_sched_fail("only a failure is stored");
}
