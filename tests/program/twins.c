/* Threads that start alike are searched in one order only, unless the program tells them apart.
 * Each failure here needs a particular twin to be the first. */
#define _GNU_SOURCE
#include <stdatomic.h>
#include <unistd.h>

#include "case.h"

#define WITHIN(runs) "strategy=exhaustive:runs=" #runs

static pthread_t twins[4];
static atomic_int arrivals, flag;
static volatile int data;

/* Relaxed, so that it hides no race. */
static bool is_first(void)
{
    return !atomic_fetch_add_explicit(&arrivals, 1, memory_order_relaxed);
}

static void start_twins(int count, void *(*run)(void *))
{
    for (int i = 0; i < count; i++)
        pthread_create(&twins[i], NULL, run, NULL);
}

static void join_twins(int count)
{
    for (int i = 0; i < count; i++)
        pthread_join(twins[i], NULL);
}

static void run_twins(int count, void *(*run)(void *))
{
    start_twins(count, run);
    join_twins(count);
}

THREAD(arrive)
{
    is_first();
}

/* Unoptimised, clang reports the accesses to the loops' counters, and those tell twins apart. */
#if !defined(__clang__) || defined(__OPTIMIZE__)
CASE(one_order_of_four, WITHIN(1), 0, "is complete.*threads that start alike")
{
    run_twins(4, arrive);
}

CASE(or_all_of_them, WITHIN(23) ":reduce_symmetry=0", 2, "out of budget")
{
    one_order_of_four();
}
#endif

THREAD(add_in_two_steps)
{
    flag = flag + 1;
}

CASE(twins_can_still_overlap, WITHIN(9), 1, "flag == 3")
{
    run_twins(3, add_in_two_steps);
    assert(flag == 3);
}

/* ---- Ways to tell them apart. Each comes twice, as either twin may be the one that is tried. ----
 */

#define EITHER_WAY(name, pattern)                  \
    static void name(void);                        \
    CASE(name##_one_way, WITHIN(30), 1, pattern)   \
    {                                              \
        name();                                    \
    }                                              \
    CASE(name##_other_way, WITHIN(30), 1, pattern) \
    {                                              \
        wanted = false;                            \
        name();                                    \
    }                                              \
    static void name(void)

static bool wanted = true;
static pthread_t chosen_handle;
static pid_t chosen_id;

static bool is_chosen(void)
{
    return is_first() == wanted;
}

THREAD(note_handle)
{
    if (is_chosen())
        chosen_handle = pthread_self();
}

EITHER_WAY(by_own_handle, "chosen_handle")
{
    run_twins(2, note_handle);
    assert(chosen_handle != twins[0]);
}

THREAD(note_id)
{
    if (is_chosen())
        chosen_id = gettid();
}

EITHER_WAY(by_own_id, "chosen_id")
{
    run_twins(2, note_id);
    assert(chosen_id != getpid() + 1);
}

static void *return_whether_chosen(void *unused)
{
    return is_chosen() ? &wanted : unused;
}

EITHER_WAY(by_their_results, "!result")
{
    void *result;

    start_twins(2, return_whether_chosen);
    pthread_join(twins[1], NULL);
    pthread_join(twins[0], &result);
    assert(!result);
}

static volatile int *block;

THREAD(write_if_chosen)
{
    if (is_chosen())
        *block = 1;
}

EITHER_WAY(by_a_read_between_joins, "data race")
{
    block = &data;
    start_twins(2, write_if_chosen);
    pthread_join(twins[0], NULL);
    (void)data;
    pthread_join(twins[1], NULL);
}

EITHER_WAY(by_a_free_between_joins, "data race|use after free")
{
    volatile int *own_copy = block = malloc(sizeof *block);

    start_twins(2, write_if_chosen);
    pthread_join(twins[0], NULL);
    free((void *)own_copy);
    pthread_join(twins[1], NULL);
}

EITHER_WAY(by_a_write_between_starts, "data race")
{
    block = &data;
    pthread_create(&twins[0], NULL, write_if_chosen, NULL);
    data = 2;
    pthread_create(&twins[1], NULL, write_if_chosen, NULL);
    join_twins(2);
}

THREAD(read_handle_if_chosen)
{
    if (is_chosen())
        data = twins[1] != 0;
}

EITHER_WAY(by_a_read_of_a_handle, "data race")
{
    run_twins(2, read_handle_if_chosen);
}

THREAD(raise_flag_if_chosen)
{
    if (is_chosen())
        flag = 1;
}

EITHER_WAY(by_joining_only_one, "flag")
{
    start_twins(2, raise_flag_if_chosen);
    pthread_join(twins[0], NULL);
    assert(flag);
}

__attribute__((noinline)) static void lend_a_variable_until_one_ends(void)
{
    volatile int lent = 0;

    block = &lent;
    start_twins(2, write_if_chosen);
    pthread_join(twins[0], NULL);
}

EITHER_WAY(by_a_return_between_joins, "data race|use after return")
{
    lend_a_variable_until_one_ends();
    pthread_join(twins[1], NULL);
}

THREAD(store_if_chosen)
{
    if (is_chosen())
        __atomic_store_n(block, 1, __ATOMIC_RELAXED);
}

EITHER_WAY(by_a_read_of_what_lies_between_handles, "data race")
{
    static struct {
        pthread_t handle;
        volatile int result;
    } workers[2];

    block = &workers[0].result;
    for (int i = 0; i < 2; i++)
        pthread_create(&workers[i].handle, NULL, store_if_chosen, NULL);
    pthread_join(workers[0].handle, NULL);
    (void)workers[0].result;
    pthread_join(workers[1].handle, NULL);
}

THREAD(load_handle_if_chosen)
{
    if (is_chosen())
        data = __atomic_load_n(&twins[1], __ATOMIC_RELAXED) != 0;
}

EITHER_WAY(by_an_atomic_load_of_a_handle, "data race")
{
    run_twins(2, load_handle_if_chosen);
}
