/* Telling apart a deadlock, a lock never released, a livelock, and work that only takes long. */
#include <string.h>
#include <sys/stat.h>

#include "tests/sched/harness.h"

#define IMPATIENT "patience=20000"

static struct mt_sched_mutex left, right;
static struct mt_sched_cond changed;
static int flags[2], counter;
static thread_function *cast[4];

static void play(void)
{
    flags[0] = flags[1] = counter = 0;
    mt_sched_name(&left, "left");
    mt_sched_name(&right, "right");
    mt_sched_name(&changed, "changed");
    run_threads_(cast);
}

#define search(options, ...) \
    (memcpy(cast, (thread_function *[4]){__VA_ARGS__}, sizeof cast), explore(play, options))

static void lock_both(struct mt_sched_mutex *first, struct mt_sched_mutex *second)
{
    mt_sched_lock(first);
    mt_sched_lock(second);
    mt_sched_unlock(second);
    mt_sched_unlock(first);
}

THREAD(left_first)
{
    lock_both(&left, &right);
}

THREAD(right_first)
{
    lock_both(&right, &left);
}

TEST(a_deadlock_names_the_circle_under_every_strategy)
{
    const char *circle =
        "deadlock: T1 waits for mutex right, held by T2; T2 waits for mutex left, held by T1";

    expect_failure(search("strategy=random", left_first, right_first), circle);
    expect_failure(search("strategy=pct", left_first, right_first), circle);
    expect_failure(search("strategy=exhaustive", left_first, right_first), circle);
    expect_pass(search("strategy=exhaustive", left_first, left_first));
}

THREAD(keep_left)
{
    mt_sched_lock(&left);
}

THREAD(spin_for_flag)
{
    while (!mt_sched_load(&flags[0], ACQUIRE))
        continue;
}

THREAD(spin_holding_left)
{
    mt_sched_lock(&left);
    spin_for_flag(NULL);
}

TEST(the_holder_is_blamed_and_not_its_victims)
{
    expect_failure(search("runs=9", keep_left, left_first),
                   "never released: T1 took mutex left at progress_test.c:[0-9]+ and ended");
    expect_failure(search(IMPATIENT, spin_for_flag, keep_left, keep_left),
                   "never released: T[23] took mutex left");
    expect_failure(search(IMPATIENT ":strategy=exhaustive", spin_holding_left, left_first),
                   "never released: T1 took mutex left at [^ ]+ and spins");
}

THREAD(unlock_left)
{
    mt_sched_unlock(&left);
}

THREAD(left_twice)
{
    lock_both(&left, &left);
}

TEST(a_misused_mutex_is_named)
{
    expect_failure(search("runs=1", unlock_left),
                   "misuse: T1 unlocks mutex left at [^ ]+ but does not hold it");
    expect_failure(search("runs=1", left_twice), "deadlock: T1 waits for mutex left, held by T1");
}

THREAD(wait_blindly)
{
    mt_sched_lock(&left);
    mt_sched_wait(&changed, &left);
    mt_sched_unlock(&left);
}

THREAD(wait_for_counter)
{
    mt_sched_lock(&left);
    while (!mt_sched_read(&counter))
        mt_sched_wait(&changed, &left);
    mt_sched_unlock(&left);
}

static void set_counter(void)
{
    mt_sched_lock(&left);
    mt_sched_write(&counter, 1);
    mt_sched_unlock(&left);
}

THREAD(signal_one)
{
    set_counter();
    mt_sched_signal(&changed);
}

THREAD(signal_all)
{
    set_counter();
    mt_sched_broadcast(&changed);
}

TEST(a_lost_wake_up_is_a_deadlock)
{
    expect_failure(search("strategy=exhaustive", wait_blindly, signal_one),
                   "deadlock: T1 waits at [^ ]+ for a signal on changed");
    expect_failure(search("strategy=exhaustive", wait_for_counter, wait_for_counter, signal_one),
                   "for a signal on changed");
    expect_pass(search("strategy=exhaustive", wait_for_counter, signal_one));
    expect_pass(search("strategy=exhaustive", wait_for_counter, wait_for_counter, signal_all));
}

THREAD(raise_flags)
{
    mt_sched_store(&flags[0], 1, RELEASE);
    mt_sched_store(&flags[1], 1, RELEASE);
}

THREAD(spin_nested)
{
    while (!mt_sched_load(&flags[1], ACQUIRE))
        while (!mt_sched_load(&flags[0], ACQUIRE))
            continue;
}

THREAD(add_under_spinlock)
{
    while (mt_sched_exchange(&flags[0], 1, ACQUIRE))
        while (mt_sched_load(&flags[0], RELAXED))
            continue;
    mt_sched_write(&counter, mt_sched_read(&counter) + 1);
    mt_sched_store(&flags[0], 0, RELEASE);
}

TEST(a_spin_is_a_wait)
{
    expect_pass(search("runs=3000:steps=5000", spin_for_flag, spin_nested, raise_flags));
    expect_pass(search("strategy=exhaustive:steps=5000", spin_nested, raise_flags));
    expect_pass(
        search("runs=3000:steps=5000", add_under_spinlock, add_under_spinlock, add_under_spinlock));
    expect_pass(search("strategy=exhaustive:steps=5000", add_under_spinlock, add_under_spinlock));
}

THREAD(poll_under_mutex)
{
    for (int seen = 0; !seen; mt_sched_unlock(&left)) {
        mt_sched_lock(&left);
        seen = mt_sched_read(&counter);
    }
}

TEST(so_is_polling_under_a_mutex)
{
    expect_pass(search("runs=300", poll_under_mutex, signal_one));

    /* It may be doing work under the mutex that the scheduler cannot see. */
    expect_no_verdict(search(IMPATIENT ":steps=100000", poll_under_mutex), "nor shown to hang");
}

/* Each keeps stepping aside for the other, which is always in the way when it looks. */
static void be_polite(void *index)
{
    for (;;) {
        mt_sched_store(&flags[(intptr_t)index], 1, SEQ_CST);
        mt_sched_yield();
        if (mt_sched_load(&counter, SEQ_CST))
            return;
        mt_sched_store(&flags[(intptr_t)index], 0, SEQ_CST);
    }
}

TEST(an_endless_spin_is_a_livelock)
{
    expect_failure(search(IMPATIENT, spin_for_flag), "livelock: An endless spin: T1 got nowhere");
    expect_failure(search(IMPATIENT, be_polite, be_polite),
                   "livelock: An endless spin: T1, T2 got nowhere");
    expect_failure(search(IMPATIENT ":strategy=exhaustive", be_polite, be_polite), "livelock");
}

TEST(a_hang_s_replay_file_is_short_and_replays)
{
    struct run found = *search("runs=1:patience=300000", spin_for_flag, spin_nested);
    struct stat file;

    expect_failure(&found, "livelock.*times more");
    assert_int_equal(stat(found.replay, &file), 0);
    assert_true(file.st_size < 2000);
    expect_failure(explore(play, "replay=%s", found.replay), "livelock");
}

THREAD(work_then_raise_flags)
{
    for (int i = 0; i < 200000; i++)
        mt_sched_fetch_add(&counter, 1, RELAXED);
    raise_flags(NULL);
}

/* It comes back to the same atomic state every time round. */
THREAD(work_under_spinlock)
{
    for (int i = 0; i < 50000; i++)
        add_under_spinlock(NULL);
}

THREAD(count_for_ever)
{
    for (;;)
        mt_sched_fetch_add(&counter, 1, RELAXED);
}

TEST(long_work_is_no_hang)
{
    expect_pass(search(IMPATIENT ":runs=4", work_then_raise_flags, spin_for_flag));
    expect_pass(search(IMPATIENT ":runs=4", work_under_spinlock, work_under_spinlock));
    expect_no_verdict(search(IMPATIENT ":steps=100000", count_for_ever), "nor shown to hang");
}

THREAD(spin_unseen)
{
    while (!*(volatile int *)flags)
        continue;
}

TEST(a_loop_with_no_step_in_it_gets_no_verdict)
{
    expect_no_verdict(search("stuck=1", spin_unseen), "no step was taken for 1 s");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_deadlock_names_the_circle_under_every_strategy),
        cmocka_unit_test(the_holder_is_blamed_and_not_its_victims),
        cmocka_unit_test(a_misused_mutex_is_named),
        cmocka_unit_test(a_lost_wake_up_is_a_deadlock),
        cmocka_unit_test(a_spin_is_a_wait),
        cmocka_unit_test(so_is_polling_under_a_mutex),
        cmocka_unit_test(an_endless_spin_is_a_livelock),
        cmocka_unit_test(a_hang_s_replay_file_is_short_and_replays),
        cmocka_unit_test(long_work_is_no_hang),
        cmocka_unit_test(a_loop_with_no_step_in_it_gets_no_verdict),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
