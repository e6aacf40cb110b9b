/* The exhaustive search's reductions: what each saves, and the failures that it must still find. */
#include <errno.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <unistd.h>

#include "case.h"

#define WITHIN(runs) "strategy=exhaustive:runs=" #runs

static atomic_int word, own[6];
static volatile int count;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

/* ---- A compare-exchange that fails only reads ---- */

THREAD(claim)
{
    atomic_compare_exchange_strong(&word, &(int){0}, (int)index + 1);
}

CASE(one_execution_for_each_winner, WITHIN(5), 0, "is complete")
{
    run_crowd(5, claim, NULL);
}

CASE(or_for_each_order, WITHIN(119) ":reduce_cas=0", 2, "out of budget")
{
    run_crowd(5, claim, NULL);
}

CASE(the_last_can_win, WITHIN(5), 1, "word != 5")
{
    run_crowd(5, claim, NULL);
    assert(word != 5);
}

/* ---- The exit goes last ---- */

static void start(void *(*run)(void *), intptr_t index)
{
    pthread_t thread;

    pthread_create(&thread, NULL, run, (void *)index);
}

THREAD(add_to_own)
{
    own[index]++;
}

CASE(threads_that_share_nothing, WITHIN(1), 0, "is complete")
{
    for (int i = 0; i < 6; i++)
        start(add_to_own, i);
}

CASE(or_every_place_for_the_exit, WITHIN(100) ":reduce_exit=0", 2, "out of budget")
{
    threads_that_share_nothing();
}

THREAD(fail_under_the_mutex)
{
    pthread_mutex_lock(&mutex);
    abort();
}

CASE(a_thread_that_the_exit_leaves_blocked, WITHIN(9), 1, "T1 aborts")
{
    start(fail_under_the_mutex, 0);
    pthread_mutex_lock(&mutex);
}

CASE(even_with_no_reduction_of_exits, WITHIN(9) ":reduce_exit=0", 1, "T1 aborts")
{
    a_thread_that_the_exit_leaves_blocked();
}

THREAD(exit_badly)
{
    _exit(3);
}

CASE(either_exit_can_be_first, WITHIN(9), 1, "exits with status 3")
{
    start(exit_badly, 0);
}

/* ---- Threads may reach a barrier in any order ---- */

static pthread_barrier_t barrier;

THREAD(meet_thrice)
{
    for (int round = 0; round < 3; round++)
        pthread_barrier_wait(&barrier);
}

CASE(one_order_of_arrival, WITHIN(1), 0, "is complete")
{
    pthread_barrier_init(&barrier, NULL, 3);
    run_crowd(3, meet_thrice, NULL);
}

CASE(or_all_of_them, WITHIN(215) ":reduce_barriers=0", 2, "out of budget")
{
    one_order_of_arrival();
}

THREAD(lead_by_lot)
{
    if (pthread_barrier_wait(&barrier) == PTHREAD_BARRIER_SERIAL_THREAD)
        count = count * 4 + (int)index + 1;
    pthread_barrier_wait(&barrier);
    if ((pthread_barrier_wait)(&barrier))
        count = count * 4 + (int)index + 1;
}

CASE(any_can_be_the_serial_thread, WITHIN(99), 1, "count != ")
{
    pthread_barrier_init(&barrier, NULL, 3);
    run_crowd(3, lead_by_lot, NULL);
    assert(count != 2 * 4 + 1);
}

THREAD(pair_off)
{
    own[index] = 1;
    pthread_barrier_wait(&barrier);
    assert(index != 0 || own[1] || own[2]);
}

CASE(any_two_of_four_can_meet, WITHIN(500), 1, "index != 0")
{
    pthread_barrier_init(&barrier, NULL, 2);
    run_crowd(4, pair_off, NULL);
}

/* ---- Threads share one allowance of spurious wake-ups ---- */

static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;

THREAD(count_early_wake_ups)
{
    pthread_mutex_lock(&mutex);
    while (!own[0]) {
        pthread_cond_wait(&changed, &mutex);
        assert(own[0] || ++count < 3);
    }
    pthread_mutex_unlock(&mutex);
}

THREAD(wake_all)
{
    pthread_mutex_lock(&mutex);
    own[0] = 1;
    pthread_mutex_unlock(&mutex);
    pthread_cond_broadcast(&changed);
}

CASE(two_in_an_execution, WITHIN(9000), 0, "cut by the bound retries=2")
{
    run_crowd(2, count_early_wake_ups, wake_all);
}

CASE(or_as_many_as_asked, WITHIN(9000) ":retries=3", 1, "count < 3")
{
    two_in_an_execution();
}

/* ---- A fence has no order of its own to search ---- */

THREAD(store_around_a_fence)
{
    own[index] = 1;
    atomic_thread_fence(memory_order_seq_cst);
    own[index] = 2;
}

CASE(fences_that_order_nothing, WITHIN(1), 0, "is complete")
{
    run_crowd(3, store_around_a_fence, NULL);
}

/* ---- A lap that does nothing is not followed further. The proof is made on x86-64 only. ---- */

#ifdef __x86_64__
THREAD(add_under_a_spinlock)
{
    while (__atomic_exchange_n((int *)&word, 1, __ATOMIC_ACQUIRE))
        continue;
    count = count * 4 + (int)index + 1;
    word = 0;
}

CASE(a_spinlock, WITHIN(90), 0, "is complete")
{
    run_crowd(3, add_under_a_spinlock, NULL);
}

CASE(or_up_to_a_bound, "strategy=exhaustive:reduce_spins=0", 0, "cut by the bound retries")
{
    run_crowd(2, add_under_a_spinlock, NULL);
}

CASE(it_is_taken_in_every_order, WITHIN(500), 1, "count != ")
{
    run_crowd(3, add_under_a_spinlock, NULL);
    assert(count != (3 * 4 + 1) * 4 + 2);
}

CASE(a_spin_that_never_ends, WITHIN(9) ":patience=20000", 1, "livelock|never released")
{
    word = 1;
    run_crowd(2, add_under_a_spinlock, NULL);
}

THREAD(poll_a_mutex)
{
    while (pthread_mutex_trylock(&mutex))
        continue;
    pthread_mutex_unlock(&mutex);
}

CASE(a_loop_round_a_try_lock, WITHIN(90), 0, "is complete")
{
    run_crowd(3, poll_a_mutex, NULL);
}

THREAD(add_weakly)
{
    for (int old = word; !atomic_compare_exchange_weak(&word, &old, old + 1);)
        continue;
}

/* Unoptimised code leaves dead values on the stack, and so each thread's first laps are kept. */
CASE(a_loop_round_a_weak_compare_exchange, WITHIN(200) ":retries=4", 0, "is complete")
{
    run_crowd(2, add_weakly, NULL);
    assert(word == 2);
}

THREAD(back_off_at_random)
{
    static _Thread_local unsigned dice;

    while (__atomic_exchange_n((int *)&word, 1, __ATOMIC_ACQUIRE))
        dice = dice * 1664525 + 1013904223;
    count = (int)dice;
    word = 0;
}

CASE(a_back_off_that_keeps_state, WITHIN(30) ":patience=20000", 0, "is complete.*taken for a spin")
{
    run_crowd(2, back_off_at_random, NULL);
}

THREAD(poll_twice)
{
    while (!word)
        assert(++count < 2);
}

CASE(a_count_in_memory_is_no_spin, WITHIN(50), 1, "count < 2")
{
    start(poll_twice, 0);
    word = 1;
}

/* ---- Laps that look idle, and are not ---- */

static struct link {
    struct link *_Atomic next;
} chain[4] = {{chain + 1}, {chain + 2}, {chain + 3}};

THREAD(walk_the_chain)
{
    for (struct link *link = chain + index; link;)
        link = link->next;
    assert(word != 1);
}

THREAD(blink)
{
    word = 1;
    word = 0;
}

CASE(a_walk_is_no_spin, WITHIN(50), 1, "word != 1")
{
    run_pair(walk_the_chain, blink);
}

THREAD(expect_what_was_found)
{
    for (int found = 5; (found = __sync_val_compare_and_swap((int *)own, found, 7)) != 7;)
        continue;
    assert(word != 1);
}

CASE(nor_is_a_change_of_operands, WITHIN(50), 1, "word != 1")
{
    run_pair(expect_what_was_found, blink);
}

/* A dropped execution is finished under the fair schedule, in which this is false. */
static bool sees_the_blink(void)
{
    return atomic_load_explicit(&word, memory_order_relaxed);
}

static pthread_key_t key;

THREAD(note_a_lap_in_a_key)
{
    while (!own[0])
        pthread_setspecific(key, &key);
    assert(!pthread_getspecific(key) || !own[1]);
}

THREAD(end_the_spin)
{
    own[1] = sees_the_blink();
    own[0] = 1;
}

static void spin_beside(void *(*spinner)(void *), void *(*other)(void *))
{
    start(spinner, 0);
    run_pair(other, blink);
}

CASE(nor_a_change_of_a_key, WITHIN(200), 1, "pthread_getspecific")
{
    pthread_key_create(&key, NULL);
    spin_beside(note_a_lap_in_a_key, end_the_spin);
}

static sem_t semaphore;

THREAD(note_a_lap_in_errno)
{
    while (sem_trywait(&semaphore))
        continue;
    assert(!errno || !own[1]);
}

THREAD(post)
{
    own[1] = sees_the_blink();
    sem_post(&semaphore);
}

CASE(nor_a_change_of_errno, WITHIN(200), 1, "errno")
{
    sem_init(&semaphore, 0, 0);
    spin_beside(note_a_lap_in_errno, post);
}

THREAD(read_in_each_lap)
{
    while (!own[0])
        (void)count;
}

THREAD(write_and_end_the_spin)
{
    if (sees_the_blink())
        count = 1;
    own[0] = 1;
}

CASE(a_plain_read_in_a_lap_can_race, WITHIN(200), 1, "data race")
{
    spin_beside(read_in_each_lap, write_and_end_the_spin);
}

THREAD(only_spin)
{
    while (!own[0])
        continue;
}

THREAD(clear_and_end_the_spin)
{
    if (sees_the_blink())
        *(volatile int *)own = 0;
    own[0] = 1;
}

CASE(and_so_can_its_load, WITHIN(200), 1, "data race")
{
    spin_beside(only_spin, clear_and_end_the_spin);
}
#endif
