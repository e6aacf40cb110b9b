/* Failures that take lucky draws in a row, and show progress after each. They test that a
 * fuzzer builds on what it has found. LADDER names one. The scenario has no tag. */
#include <mt_sched.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static int clock_hand;

static void tick(void *unused)
{
    (void)unused;
    for (int time = 1; time <= 40; time++)
        mt_sched_store(&clock_hand, time, __ATOMIC_SEQ_CST);
}

#define SEES(time) (mt_sched_load(&clock_hand, __ATOMIC_SEQ_CST) == (time))

/* Each load has a line of its own, and so is a feature of its own. */
static void climb_by_switches(void)
{
    clock_hand = 0;
    mt_sched_spawn(tick, NULL);
    if (!SEES(3))
        return;
    if (!SEES(4))
        return;
    if (!SEES(7))
        return;
    if (!SEES(9))
        return;
    if (!SEES(12))
        return;
    if (!SEES(13))
        return;
    mt_sched_assert(!SEES(16));
}

static void climb_one_switch(void)
{
    clock_hand = 0;
    mt_sched_spawn(tick, NULL);
    mt_sched_assert(!SEES(3));
}

static bool chooses(unsigned value)
{
    return mt_sched_choose(16) == value;
}

/* With one thread, only the compiler's counters tell of progress. */
static void climb_by_choices(void)
{
    mt_sched_assert(
        !(chooses(7) && chooses(1) && chooses(12) && chooses(5) && chooses(9) && chooses(3)));
}

/* No search guesses the key, so only an input that holds it can lead here. */
static void climb_from_key(void)
{
    mt_sched_assert(!(mt_sched_choose(1U << 31) == 0x12345678 && chooses(3)));
}

void mt_sched_scenario(void)
{
    const char *ladder = getenv("LADDER");

    if (ladder && strcmp(ladder, "choices") == 0)
        climb_by_choices();
    else if (ladder && strcmp(ladder, "key") == 0)
        climb_from_key();
    else if (ladder && strcmp(ladder, "one_switch") == 0)
        climb_one_switch();
    else
        climb_by_switches();
}
