/* What the memory model makes of C11's atomics in a whole program. */
#include <stdatomic.h>

#include "case.h"

static atomic_int word, other;
static volatile int data;

/* ---- Weak compare-exchanges ---- */

static bool take_weakly(void)
{
    return atomic_compare_exchange_weak(&word, &(int){0}, 1);
}

CASE(a_weak_one_can_fail, "", 1, "cas word: 0, fails spuriously")
{
    begin_search();
    assert(take_weakly());
}

CASE(and_fail_again, "strategy=exhaustive:memory=sc", 1, "fails spuriously.*fails: take_weakly")
{
    begin_search();
    assert(take_weakly() || take_weakly());
}

CASE(so_can_the_builtin, "", 1, "fails spuriously")
{
    static long plain;

    begin_search();
    assert(__atomic_compare_exchange_n(&plain, &(long){0}, 1, true, __ATOMIC_ACQUIRE,
                                       __ATOMIC_RELAXED));
}

static int take_strongly(atomic_int *object)
{
    bool is_taken = atomic_compare_exchange_strong(object, &(int){0}, 1);

    assert(is_taken);
    return 1;
}

PASSES(a_failure_changes_nothing_and_spares_its_arguments, "strategy=exhaustive")
{
    int expected = 0;

    begin_search();

    bool is_taken = atomic_compare_exchange_weak(&word, &expected, take_strongly(&other));
    assert(word == is_taken && expected == 0);
}

PASSES(a_comma_in_braces_is_no_error, "runs=10")
{
    static struct pair {
        int first, second;
    } __attribute__((aligned(8))) pair;

    begin_search();
    while (!__atomic_compare_exchange(&pair, &(struct pair){0, 0}, &(struct pair){1, 2}, true,
                                      __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST))
        continue;
    assert(pair.second == 2);
}

PASSES(but_not_for_ever, "runs=2000")
{
    begin_search();
    for (int tries = 1; !take_weakly(); tries++)
        assert(tries <= 3);
}

PASSES(nor_when_told_not_to, "spurious=0:runs=200")
{
    begin_search();
    assert(take_weakly());
}

PASSES(a_strong_one_cannot, "runs=200")
{
    begin_search();
    assert(atomic_compare_exchange_strong(&word, &(int){0}, 1));
}

/* ---- Release sequences ---- */

THREAD(publish)
{
    data = 1;
    atomic_store_explicit(&word, 1, memory_order_release);
    while (index && !atomic_load_explicit(&other, memory_order_relaxed))
        continue;
    if (index)
        atomic_store_explicit(&word, 3, memory_order_relaxed);
}

THREAD(consume)
{
    if (atomic_load_explicit(&word, memory_order_acquire) == 3)
        data = 2;
}

THREAD(pass_on)
{
    bool follows = atomic_fetch_add_explicit(&word, 1, memory_order_release) == 1;

    if (index)
        atomic_store_explicit(&other, 1, memory_order_relaxed);
    else if (follows)
        atomic_store_explicit(&word, 3, memory_order_relaxed);
}

static void relay(void *last_store_is_the_publishers)
{
    pthread_t threads[3];

    pthread_create(&threads[0], NULL, publish, last_store_is_the_publishers);
    pthread_create(&threads[1], NULL, pass_on, last_store_is_the_publishers);
    pthread_create(&threads[2], NULL, consume, NULL);
    for (int i = 0; i < 3; i++)
        pthread_join(threads[i], NULL);
}

PASSES(a_store_continues_its_own_threads_sequence, "strategy=exhaustive")
{
    relay((void *)1);
}

CASE(and_not_anothers, "strategy=exhaustive", 1, "data race: .* of data")
{
    relay(NULL);
}

/* ---- Atomics that are too large for a processor ---- */

struct triple {
    long first, second, third;
};

static _Atomic struct triple triple;

THREAD(add_to_triple)
{
    struct triple old = triple, next;

    do {
        assert(old.first == old.third);
        next = (struct triple){old.first + 1, 0, old.third + 1};
    } while (!atomic_compare_exchange_strong(&triple, &old, next));
}

ALSO_NATIVELY(a_large_one_is_atomic, "strategy=exhaustive")
{
    run_crowd(2, add_to_triple, NULL);

    struct triple sum = atomic_exchange(&triple, (struct triple){0});
    assert(sum.first == 2 && sum.third == 2);
}

THREAD(add_in_two_parts)
{
    struct triple old = triple;

    triple = (struct triple){old.first + 1, 0, 0};
}

CASE(and_a_switch_point, "strategy=exhaustive", 1, "assertion.*sum.first == 2")
{
    run_crowd(2, add_in_two_parts, NULL);

    struct triple sum = triple;
    assert(sum.first == 2);
}
