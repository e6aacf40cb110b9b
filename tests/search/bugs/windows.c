/* Bugs that need one thread to act in a narrow window between two steps of another. */
#include "bug.h"

/* ---- A reader sees half of a pair, before any writer has written the other half ---- */

static volatile int left, right;

THREAD(write_pair)
{
    left = 1;
    right = -1;
}

THREAD(check_pair)
{
    assert((left == 0 && right == 0) || (left == 1 && right == -1));
}

BUG(reorder_3, 50, "left == 0")
{
    run_crowds(2, write_pair, 1, check_pair);
}

BUG(reorder_10, 50, "left == 0")
{
    run_crowds(9, write_pair, 1, check_pair);
}

BUG(reorder_20, 50, "left == 0")
{
    run_crowds(10, write_pair, 10, check_pair);
}

/* ---- The same with two critical sections ---- */

static pthread_mutex_t *first, *second;

THREAD(update_in_stages)
{
    LOCKED(first, left = 1);
    LOCKED(second, right = left + 1);
}

THREAD(read_stages)
{
    int one, two;

    LOCKED(first, one = left);
    if (!one)
        return;
    LOCKED(second, two = right);
    assert(two == one + 1);
}

static void run_with_locks(int firsts, void *(*one)(void *), int seconds, void *(*another)(void *))
{
    first = new_mutex();
    second = new_mutex();
    run_crowds(firsts, one, seconds, another);
}

BUG(twostage, 50, "two == one")
{
    run_with_locks(1, update_in_stages, 1, read_stages);
}

BUG(twostage_100, 50, "two == one")
{
    run_with_locks(99, update_in_stages, 1, read_stages);
}

/* ---- One thread guards a counter with the wrong lock ---- */

static volatile int counter;

THREAD(count_and_check)
{
    LOCKED(first, int before = counter; counter++; assert(counter == before + 1));
}

THREAD(count)
{
    LOCKED(second, counter++);
}

BUG(wronglock, 50, "counter == before")
{
    run_with_locks(1, count_and_check, 7, count);
}

BUG(wronglock_3, 50, "counter == before")
{
    run_with_locks(1, count_and_check, 3, count);
}

/* ---- A driver tests for a stop, and only then counts its request ---- */

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static volatile bool is_stopping, is_idle, is_stopped;
static int requests = 1;

static void end_request(void)
{
    int remaining;

    LOCKED(&lock, remaining = --requests);
    if (!remaining)
        is_idle = true;
}

THREAD(stop_driver)
{
    is_stopping = true;
    end_request();
    if (is_idle)
        is_stopped = true;
}

BUG(bluetooth, 100, "!is_stopped")
{
    pthread_t stopper = start(stop_driver, 0);

    if (!is_stopping) {
        LOCKED(&lock, requests++);
        assert(!is_stopped);
        end_request();
    }
    pthread_join(stopper, NULL);
}

/* ---- A text is measured under one hold of its lock, and copied under another ---- */

static struct text {
    pthread_mutex_t lock;
    int length;
    char letters[16];
} source = {PTHREAD_MUTEX_INITIALIZER, 3, "abc"}, copy = {PTHREAD_MUTEX_INITIALIZER, 0, ""};

THREAD(rewrite)
{
    LOCKED(&source.lock, source.length = 0);
    LOCKED(&source.lock, memcpy(source.letters, "xyz", 3), source.length = 3);
}

BUG(stringbuffer, 100, "length <= source.length")
{
    int length;

    start(rewrite, 0);
    pthread_mutex_lock(&copy.lock);
    LOCKED(&source.lock, length = source.length);
    pthread_mutex_lock(&source.lock);
    assert(length <= source.length);
    for (int i = 0; i < length; i++)
        copy.letters[copy.length++] = source.letters[i];
    pthread_mutex_unlock(&source.lock);
    pthread_mutex_unlock(&copy.lock);
}

/* ---- An entry is looked up under the lock, and used after it ---- */

static volatile int *entry;

THREAD(use_entry)
{
    volatile int *found;

    LOCKED(&lock, found = entry);
    if (found)
        counter = found[2];
}

THREAD(evict)
{
    volatile int *found;

    LOCKED(&lock, found = entry, entry = NULL);
    free((void *)found);
}

BUG(eviction, 100, "use after free")
{
    entry = calloc(4, sizeof *entry);
    run_pair(use_entry, evict);
}

/* ---- The window comes once, amid much work that is private or read-only ---- */

static volatile int table[64], results[4][64];

static void work(intptr_t index)
{
    for (int i = 0; i < 64; i++)
        results[index][i] += table[i];
}

THREAD(work_and_write)
{
    work(index);
    write_pair(NULL);
    work(index);
}

THREAD(work_and_check)
{
    work(index);
    work(index);
    check_pair(NULL);
}

BUG(haystack, 100, "left == 0")
{
    run_crowds(3, work_and_write, 1, work_and_check);
}

/* ---- Every lock is taken at one line, and the window is before the fourth of five ---- */

__attribute__((noinline)) static int exchange(volatile int *variable, int value)
{
    int old;

    LOCKED(&lock, old = *variable, *variable = value);
    return old;
}

THREAD(set_up)
{
    for (int i = 0; i < 5; i++)
        exchange(&table[i], 1);
}

THREAD(take_down)
{
    bool has_third = exchange(&table[2], 0);

    exchange(&table[0], 0);
    assert(exchange(&table[3], 0) || !has_third);
}

BUG(one_helper, 300, "!has_third")
{
    run_pair(set_up, take_down);
}
