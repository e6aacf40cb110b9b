/* Tests that sleep to let others get ahead, with sleeps loose and exact. */
#include <errno.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <time.h>
#include <unistd.h>

#include "case.h"

#define EXACT "strategy=exhaustive:sleeps=exact"

static atomic_int done, stop;
static int data;

THREAD(work)
{
    done = done + 1;
}

THREAD(sleep_then_check)
{
    usleep(1000);
    assert(done == index);
}

CASE(an_overtaken_sleep, "", 1, "seems to need a sleep .* at sleeps.c:[0-9]+,.*assertion failed")
{
    run_pair(work, sleep_then_check);
}

CASE(is_ruled_out, EXACT, 0, "is complete.*does not cover: - a thread that is slower")
{
    an_overtaken_sleep();
}

CASE(other_bugs_are_not, EXACT, 1, "assertion failed")
{
    run_crowd(2, work, sleep_then_check);
}

CASE(nor_blamed_on_the_sleep, "", 1, "after [0-9.]+ s. mt_sched: assertion failed")
{
    other_bugs_are_not();
}

THREAD(write_after_a_sleep)
{
    sleep((unsigned)index);
    data++;
}

CASE(a_race_across_a_sleep, EXACT, 1, "data race")
{
    run_crowd(2, write_after_a_sleep, NULL);
}

THREAD(wake_in_turn)
{
    usleep(1000 * (3 - (unsigned)index));
    assert(done++ == 2 - index);
}

PASSES(the_earliest_deadline_comes_first, EXACT)
{
    run_crowd(3, wake_in_turn, NULL);
}

static sem_t semaphore;

THREAD(post_late)
{
    sleep(2);
    sem_post(&semaphore);
}

THREAD(wait_twice)
{
    time_t start = time(NULL);

    assert(sem_timedwait(&semaphore, &(struct timespec){start + 1, 0}) < 0 && errno == ETIMEDOUT);
    assert(sem_timedwait(&semaphore, &(struct timespec){start + 3, 0}) == 0);
}

PASSES(timeouts_are_exact_too, EXACT)
{
    sem_init(&semaphore, 0, 0);
    run_pair(post_late, wait_twice);
}

THREAD(spin_or_work)
{
    while (!stop)
        if (data)
            done++;
}

THREAD(stop_later)
{
    sleep(1);
    stop = 1;
}

PASSES(a_spin_is_a_wait, "sleeps=exact:runs=20:steps=20000")
{
    run_pair(spin_or_work, stop_later);
}

PASSES(endless_work_does_not_stop_the_clock, "sleeps=exact:runs=2")
{
    data = 1;
    a_spin_is_a_wait();
}

THREAD(add_when_stopped)
{
    while (!stop)
        continue;
    done = done + 1;
}

THREAD(stop_later_and_add)
{
    stop_later(NULL);
    done = done + 1;
}

CASE(the_search_goes_on_past_a_spin_that_moves_the_clock, EXACT, 1, "done == 2")
{
    run_pair(add_when_stopped, stop_later_and_add);
    assert(done == 2);
}
