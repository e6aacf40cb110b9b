/* Loops that end by themselves, loops that only wait, and loops that get nowhere. */
#include <sched.h>
#include <stdatomic.h>
#include <time.h>
#include <unistd.h>

#include "case.h"

#define EXHAUSTIVE "strategy=exhaustive:"
#define IMPATIENT "patience=20000:"

static atomic_int ready, lock, other_lock;
static int polls, total;

/* ---- A loop that runs out of polls ---- */

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t cond = PTHREAD_COND_INITIALIZER;
static bool checks_again, yields;

__attribute__((noinline)) static bool is_ready(void)
{
    return ready;
}

THREAD(poll_then_park)
{
    for (int left = polls; left; left--) {
        if (is_ready())
            return;
        if (yields && left % 3 == 0)
            sched_yield();
    }
    pthread_mutex_lock(&mutex);
    if (!checks_again || !ready)
        pthread_cond_wait(&cond, &mutex);
    pthread_mutex_unlock(&mutex);
}

THREAD(wake)
{
    ready = 1;
    pthread_mutex_lock(&mutex);
    pthread_cond_signal(&cond);
    pthread_mutex_unlock(&mutex);
}

#define PARKS(name, count, options, setting)                     \
    CASE(name, options, 1, "deadlock: T1 waits .* for a signal") \
    {                                                            \
        polls = count;                                           \
        setting;                                                 \
        run_pair(poll_then_park, wake);                          \
    }

PARKS(a_wake_up_lost_behind_a_few_polls, 7, "", (void)0)
PARKS(behind_many, 50000, "", (void)0)
PARKS(behind_polls_and_yields, 400, "strategy=pct", yields = true)
PARKS(behind_a_few_exhaustively, 7, EXHAUSTIVE, (void)0)
PARKS(behind_many_exhaustively, 50000, EXHAUSTIVE, yields = true)

CASE(a_short_loop_is_searched_whole, EXHAUSTIVE, 0, "is complete")
{
    polls = 12;
    checks_again = true;
    run_pair(poll_then_park, wake);
}

CASE(a_long_one_is_not, EXHAUSTIVE, 0, "cut in a long polling loop")
{
    polls = 3000;
    checks_again = true;
    run_pair(poll_then_park, wake);
}

THREAD(count_zeroes)
{
    int zeroes = 0;

    for (int i = 0; i < 9; i++)
        zeroes += !ready;
    assert(zeroes != 6);
}

CASE(each_lap_can_be_the_last, EXHAUSTIVE, 1, "zeroes != 6")
{
    run_pair(count_zeroes, wake);
}

THREAD(work_until_ready)
{
    for (int i = 0; i < 60 && !ready; i++)
        total++;
    assert(total != 40);
}

CASE(also_past_the_first_laps_if_it_works, EXHAUSTIVE, 1, "total != 40")
{
    run_pair(work_until_ready, wake);
}

/* Its registers and stack may be the same in each lap. */
static _Thread_local int polls_left = 30;

THREAD(count_out_of_sight)
{
    while (!ready)
        assert(--polls_left);
}

CASE(a_thread_local_count, EXHAUSTIVE, 1, "polls_left")
{
    run_pair(count_out_of_sight, wake);
}

THREAD(watch_the_clock)
{
    for (time_t deadline = time(NULL) + 2; !ready;)
        assert(time(NULL) < deadline);
}

CASE(a_deadline, EXHAUSTIVE, 1, "deadline")
{
    run_pair(watch_the_clock, wake);
}

static bool try_both(void)
{
    if (atomic_exchange(&lock, 1))
        return false;
    if (!atomic_exchange(&other_lock, 1))
        return true;
    lock = 0;
    return false;
}

THREAD(try_for_a_while)
{
    for (int tries = 0; !try_both(); tries++)
        assert(tries < 40);
}

THREAD(release_other_lock)
{
    other_lock = 0;
}

CASE(a_count_of_rollbacks, "", 1, "tries < 40")
{
    other_lock = 1;
    run_pair(try_for_a_while, release_other_lock);
}

CASE(a_count_of_rollbacks_exhaustively, EXHAUSTIVE, 1, "tries < 40")
{
    a_count_of_rollbacks();
}

THREAD(watchdog)
{
    for (int i = 0; i < 300; i++)
        if (ready)
            return;
    sleep(60);
    assert(ready);
}

PASSES(a_long_sleep_still_lets_the_others_run, "runs=300")
{
    run_pair(watchdog, wake);
}

/* ---- A loop that only waits ---- */

THREAD(spin_purely)
{
    while (!is_ready())
        sched_yield();
}

/* With nothing said of a loop that keeps state. */
CASE(a_pure_spin_is_proved_so, EXHAUSTIVE "runs=100", 0, "The search [a-z0-9:= ]*\\. $")
{
    run_pair(spin_purely, wake);
}

static _Thread_local uint32_t noise = 88172645;

static void back_off(unsigned *most)
{
    noise ^= noise << 13;
    noise ^= noise >> 17;
    noise ^= noise << 5;
    *most = *most < 64 ? 2 * *most + 1 : *most;
    for (unsigned n = noise & *most; n; n--)
        __asm__ volatile("");
}

THREAD(add_under_spinlock)
{
    for (unsigned most = 0; atomic_exchange(&lock, 1);)
        back_off(&most);
    total++;
    lock = 0;
}

CASE(a_back_off_with_state, IMPATIENT "runs=300:steps=600", 0,
     "loop at spins.c:[0-9]+: it keeps state .* taken for a spin")
{
    run_crowd(2, add_under_spinlock, NULL);
    assert(total == 2);
}

CASE(a_back_off_with_state_exhaustively, IMPATIENT EXHAUSTIVE "runs=40", 0, "taken for a spin")
{
    a_back_off_with_state();
}

THREAD(retry_with_back_off)
{
    for (unsigned most = 0; !try_both();)
        back_off(&most);
}

PASSES(a_rollback_gives_way, IMPATIENT "runs=300:steps=600")
{
    other_lock = 1;
    run_pair(retry_with_back_off, release_other_lock);
}

/* ---- A loop that gets nowhere ---- */

static volatile long first, second;

THREAD(roll_back_plainly)
{
    for (unsigned most = 0;; back_off(&most)) {
        if (__atomic_exchange_n(&first, 1, __ATOMIC_ACQUIRE))
            continue;
        if (!__atomic_exchange_n(&second, 1, __ATOMIC_ACQUIRE))
            return;
        first = 0;
    }
}

CASE(a_rollback_by_a_plain_store, IMPATIENT, 1, "livelock: An endless spin: T1 got")
{
    second = 1;
    run_crowd(1, roll_back_plainly, NULL);
}

CASE(of_two_threads, IMPATIENT "races=0:shrink=0", 1, "livelock: An endless spin: T1, T2 got")
{
    second = 1;
    run_crowd(2, roll_back_plainly, NULL);
}

THREAD(step_aside_for_ever)
{
    for (first = 1; second; first = 1)
        first = 0;
}

CASE(with_no_atomic_and_no_yield, IMPATIENT "races=0", 1, "livelock")
{
    second = 1;
    run_crowd(1, step_aside_for_ever, NULL);
}

THREAD(step_aside_for_long)
{
    for (int i = 0; i < 40000 && second; i++) {
        first = 1;
        first = 0;
    }
}

PASSES(but_not_if_it_counts, IMPATIENT "races=0:runs=2")
{
    second = 1;
    run_crowd(1, step_aside_for_long, NULL);
}

/* ---- A spinner beside a thread that only seems to wait ---- */

THREAD(yield_until_ready)
{
    while (!ready)
        sched_yield();
}

/* A sampler that stayed with the spinner would take 256 steps before it began to merge them. */
PASSES(a_proven_spin_is_not_followed, "runs=2000:steps=256:preemptions=99")
{
    pthread_t spinner;

    pthread_create(&spinner, NULL, yield_until_ready, NULL);
    for (int expected = 0; !atomic_compare_exchange_weak(&ready, &expected, 1);)
        continue;
    pthread_join(spinner, NULL);
}
