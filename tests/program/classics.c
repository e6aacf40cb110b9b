/* Classic bugs, each with its corrected twin. */
#include <stdatomic.h>

#include "case.h"

int open, close; /* names that the runtime must not trip over */

static bool fixed;
static pthread_mutex_t first = PTHREAD_MUTEX_INITIALIZER, second = PTHREAD_MUTEX_INITIALIZER;

/* The bug must be found, also with races=0, and the twin never reported. */
#define CLASSIC(name, with_races, without_races, body)           \
    CASE(name, "runs=1000", 1, with_races)                       \
    {                                                            \
        body;                                                    \
    }                                                            \
    CASE(name##_no_races, "runs=1000:races=0", 1, without_races) \
    {                                                            \
        name();                                                  \
    }                                                            \
    PASSES(name##_twin, "runs=200")                              \
    {                                                            \
        fixed = true;                                            \
        name();                                                  \
    }                                                            \
    PASSES(name##_twin_no_races, "runs=200:races=0")             \
    {                                                            \
        name##_twin();                                           \
    }

#define LOCKED(mutex, statement)     \
    do {                             \
        pthread_mutex_lock(mutex);   \
        statement;                   \
        pthread_mutex_unlock(mutex); \
    } while (0)

/* ---- Two locks, taken in two orders ---- */

static void lock_both(pthread_mutex_t *outer, pthread_mutex_t *inner)
{
    LOCKED(outer, LOCKED(inner, (void)0));
}

THREAD(transfer)
{
    lock_both(index && !fixed ? &second : &first, index && !fixed ? &first : &second);
}

CLASSIC(lock_order, "deadlock: T1 waits for mutex second, held by T2", "deadlock",
        run_crowd(2, transfer, NULL))

/* ---- The flag is tested, and the mutex dropped, before the wait ---- */

static pthread_cond_t became_ready = PTHREAD_COND_INITIALIZER;
static bool ready;

THREAD(await_ready)
{
    for (bool seen = false; !seen;) {
        LOCKED(&first, seen = ready);
        pthread_mutex_lock(&first);
        if (fixed ? !ready : !seen)
            pthread_cond_wait(&became_ready, &first);
        pthread_mutex_unlock(&first);
    }
}

THREAD(make_ready)
{
    LOCKED(&first, ready = true);
    pthread_cond_signal(&became_ready);
}

CLASSIC(lost_wake_up, "for a signal on became_ready", "deadlock", run_pair(await_ready, make_ready))

/* ---- The balance is checked under one hold of the lock, and changed under another ---- */

static int balance = 100;

THREAD(withdraw)
{
    bool enough;

    LOCKED(&first, enough = balance >= 70);
    LOCKED(&first, balance -= (fixed ? balance >= 70 : enough) ? 70 : 0);
}

CLASSIC(check_then_act, "balance >= 0", "balance >= 0",
        (run_crowd(2, withdraw, NULL), assert(balance >= 0)))

/* ---- One thread guards the counter with the wrong mutex ---- */

static volatile int counter;

THREAD(count_and_check)
{
    pthread_mutex_lock(fixed ? &first : &second);

    int before = counter++;
    assert(counter == before + 1);
    pthread_mutex_unlock(fixed ? &first : &second);
}

THREAD(count)
{
    LOCKED(&first, counter++);
}

CLASSIC(wrong_mutex, "data race.* of counter", "counter == before",
        run_crowd(7, count, count_and_check))

/* ---- A reader comes between the two stages of an update, before any of 99 writers is done ---- */

static int stage_one, stage_two;

THREAD(update_in_stages)
{
    LOCKED(&first, stage_one = 1; if (fixed) LOCKED(&second, stage_two = 2));
    LOCKED(&second, stage_two = 2);
}

THREAD(read_stages)
{
    int one, two;

    LOCKED(&first, one = stage_one);
    LOCKED(&second, two = stage_two);
    assert(!one || two == 2);
}

CLASSIC(two_stage, "two == 2", "two == 2", run_crowd(99, update_in_stages, read_stages))

/* ---- A reader sees half of a pair, before any of 10 writers has written the other half ---- */

static volatile int left, right;

THREAD(write_pair)
{
    if (fixed)
        pthread_mutex_lock(&first);
    left = 1;
    right = -1;
    if (fixed)
        pthread_mutex_unlock(&first);
}

THREAD(check_pair)
{
    LOCKED(&first, assert((left == 0 && right == 0) || (left == 1 && right == -1)));
}

CLASSIC(half_updated, "data race", "left == 0", run_crowd(10, write_pair, check_pair))

/* ---- A stack whose top can change and change back. The twin counts the changes. ---- */

static _Atomic uint64_t top = 1;
static _Atomic uint32_t below[4] = {0, 2, 3, 0};
static atomic_bool taken[4];

static uint64_t next_top(uint64_t old, uint32_t node)
{
    return fixed ? ((old >> 32) + 1) << 32 | node : node;
}

static uint32_t pop(void)
{
    uint64_t old = top;

    while (!atomic_compare_exchange_weak(&top, &old, next_top(old, below[(uint32_t)old])))
        continue;
    assert(!(uint32_t)old || !atomic_exchange(&taken[(uint32_t)old], true));
    return (uint32_t)old;
}

THREAD(pop_twice)
{
    pop();
    pop();
}

THREAD(pop_twice_and_push_back)
{
    uint32_t node = pop();

    pop();
    taken[node] = false;

    uint64_t old = top;
    do
        below[node] = (uint32_t)old;
    while (!atomic_compare_exchange_weak(&top, &old, next_top(old, node)));
}

CLASSIC(aba, "atomic_exchange", "atomic_exchange", run_pair(pop_twice, pop_twice_and_push_back))

/* ---- A flag that is released but not acquired ---- */

static atomic_bool published;
static int message;

THREAD(publish)
{
    message = 42;
    atomic_store_explicit(&published, true, memory_order_release);
}

THREAD(receive)
{
    while (!(fixed ? atomic_load_explicit(&published, memory_order_acquire)
                   : atomic_load_explicit(&published, memory_order_relaxed)))
        continue;
    assert(message == 42);
}

CASE(missing_acquire, "runs=1000", 1, "data race: Nothing orders T1's plain write of message")
{
    run_pair(publish, receive);
}

PASSES(missing_acquire_twin, "runs=200")
{
    fixed = true;
    missing_acquire();
}
