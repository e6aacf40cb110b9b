/* What the memory model makes of C11's atomics in a whole program. */
#include <stdatomic.h>

#include "case.h"

static atomic_int word, other;
static volatile int data;

/* ---- Weak compare-exchanges. Clang's instrumentation reports them as strong. ---- */

static bool take_weakly(void)
{
    return atomic_compare_exchange_weak(&word, &(int){0}, 1);
}

#ifndef __clang__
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
#endif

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
