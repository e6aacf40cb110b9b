/* Each modelled call does what POSIX or C11 says, and orders what it should and no more. */
#include <errno.h>
#include <poll.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <threads.h>
#include <time.h>
#include <unistd.h>

#include "case.h"

#define EXHAUSTIVE "strategy=exhaustive"

static int data;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t cond = PTHREAD_COND_INITIALIZER;

static int timeout = 3600;

static struct timespec deadline_from_now(void)
{
    struct timespec time;

    clock_gettime(CLOCK_REALTIME, &time);
    time.tv_sec += timeout;
    return time;
}

/* ---- Threads ---- */

static void add_one(void *counter)
{
    ++*(int *)counter;
}

static void *exit_with_self(void *unused)
{
    (void)unused;
    pthread_cleanup_push(add_one, &data);
    pthread_cleanup_push(add_one, &data);
    pthread_exit((void *)pthread_self());
    pthread_cleanup_pop(0);
    pthread_cleanup_pop(0);
}

PASSES(exit_self_and_join, EXHAUSTIVE)
{
    pthread_t thread;
    void *result;

    pthread_create(&thread, NULL, exit_with_self, NULL);
    assert(pthread_join(pthread_self(), NULL) == EDEADLK);
    assert(pthread_join(thread, &result) == 0 && data == 2);
    assert(pthread_equal((pthread_t)result, thread) && !pthread_equal(thread, pthread_self()));
}

THREAD(fail_late)
{
    assert(!"reached");
}

CASE(threads_run_after_main_returns, EXHAUSTIVE, 1, "reached")
{
    pthread_t thread;

    pthread_create(&thread, NULL, fail_late, NULL);
    pthread_detach(thread);
}

CASE(and_after_main_calls_pthread_exit, "runs=1", 1, "reached")
{
    threads_run_after_main_returns();
    pthread_exit(NULL);
}

THREAD(wait_for_ever)
{
    pthread_mutex_lock(&mutex);
    for (;;)
        pthread_cond_wait(&cond, &mutex);
}

PASSES(an_exit_ends_those_that_wait, EXHAUSTIVE)
{
    pthread_t thread;

    pthread_create(&thread, NULL, wait_for_ever, NULL);
}

THREAD(use_a_large_stack)
{
    volatile char bytes[6 << 20];

    bytes[0] = bytes[sizeof bytes - 1] = 1;
    pthread_mutex_lock(&mutex);
    data += bytes[0];
    pthread_mutex_unlock(&mutex);
}

PASSES(many_threads_with_large_stacks, "runs=4")
{
    run_crowd(200, use_a_large_stack, NULL);
    assert(data == 200);
}

PASSES(each_execution_starts_afresh, "runs=20")
{
    static int executions;

    begin_search();
    assert(executions++ == 0 && !getenv("LEFT_BEHIND"));
    setenv("LEFT_BEHIND", "1", 1);
}

/* ---- What each thread has of its own ---- */

static pthread_key_t key;
static pthread_once_t once = PTHREAD_ONCE_INIT;
static atomic_int destroyed;

static void destroy(void *value)
{
    destroyed += *(int *)value;
    free(value);
}

static void make_key(void)
{
    data++;
    sched_yield();
    pthread_key_create(&key, destroy);
}

THREAD(use_key_and_errno)
{
    int *value = malloc(sizeof *value);

    *value = 1 << index;
    errno = *value;
    pthread_once(&once, make_key);
    assert(data == 1 && !pthread_getspecific(key));
    pthread_setspecific(key, value);
    sched_yield();
    assert(pthread_getspecific(key) == value && errno == *value);
}

PASSES(once_keys_and_errno, "runs=100")
{
    run_crowd(3, use_key_and_errno, NULL);
    assert(destroyed == 7);
}

/* ---- Mutexes and condition variables ---- */

static void init_mutex(int type)
{
    pthread_mutexattr_t attributes;

    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_settype(&attributes, type);
    pthread_mutex_init(&mutex, &attributes);
}

THREAD(lock_twice)
{
    pthread_mutex_lock(&mutex);
    assert(pthread_mutex_trylock(&mutex) == 0);
    pthread_mutex_unlock(&mutex);
    data++;
    pthread_mutex_unlock(&mutex);
}

PASSES(recursive_mutex, EXHAUSTIVE)
{
    init_mutex(PTHREAD_MUTEX_RECURSIVE);
    run_crowd(2, lock_twice, NULL);
}

THREAD(find_it_busy)
{
    struct timespec deadline = deadline_from_now();

    assert(pthread_mutex_trylock(&mutex) == EBUSY && pthread_mutex_unlock(&mutex) == EPERM);
    assert(pthread_mutex_timedlock(&mutex, &deadline) == ETIMEDOUT &&
           time(NULL) >= deadline.tv_sec);
}

PASSES(checking_and_timed_mutex, EXHAUSTIVE)
{
    init_mutex(PTHREAD_MUTEX_ERRORCHECK);
    pthread_mutex_lock(&mutex);
    assert(pthread_mutex_lock(&mutex) == EDEADLK && pthread_mutex_destroy(&mutex) == EBUSY);
    run_crowd(1, find_it_busy, NULL);
}

THREAD(set_and_signal)
{
    pthread_mutex_lock(&mutex);
    data = 1;
    pthread_cond_broadcast(&cond);
    pthread_mutex_unlock(&mutex);
}

THREAD(wait_once)
{
    pthread_mutex_lock(&mutex);
    if (!data)
        pthread_cond_wait(&cond, &mutex);
    assert(data);
    pthread_mutex_unlock(&mutex);
}

CASE(a_spurious_wake_up, EXHAUSTIVE, 1, "wakes spuriously")
{
    run_pair(wait_once, set_and_signal);
}

PASSES(or_none, EXHAUSTIVE ":spurious=0")
{
    a_spurious_wake_up();
}

THREAD(wait_until)
{
    struct timespec deadline = deadline_from_now();
    int error = 0;

    pthread_mutex_lock(&mutex);
    while (!data && !error)
        error = pthread_cond_timedwait(&cond, &mutex, &deadline);
    assert(data || (error == ETIMEDOUT && time(NULL) >= deadline.tv_sec));
    if (index == 1)
        assert(data);
    pthread_mutex_unlock(&mutex);
}

PASSES(a_timed_wait, EXHAUSTIVE)
{
    run_pair(wait_until, set_and_signal);
}

PASSES(a_long_one_waits_for_the_others, "runs=300")
{
    run_pair(set_and_signal, wait_until);
}

CASE(a_short_one_may_time_out_first, EXHAUSTIVE, 1, "times out")
{
    timeout = 1;
    a_long_one_waits_for_the_others();
}

/* ---- Other locks ---- */

static pthread_spinlock_t spinlock;
static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_barrier_t barrier;
static sem_t semaphore;

THREAD(add_under_spinlock)
{
    if (pthread_spin_trylock(&spinlock) != 0)
        pthread_spin_lock(&spinlock);
    data++;
    pthread_spin_unlock(&spinlock);
}

PASSES(spinlocks, EXHAUSTIVE)
{
    pthread_spin_init(&spinlock, 0);
    run_crowd(2, add_under_spinlock, NULL);
}

THREAD(read_together)
{
    pthread_rwlock_rdlock(&rwlock);
    assert(data % 2 == 0 && pthread_rwlock_trywrlock(&rwlock) == EBUSY);
    pthread_barrier_wait(&barrier);
    pthread_rwlock_unlock(&rwlock);
}

THREAD(write_alone)
{
    pthread_rwlock_wrlock(&rwlock);
    data++;
    sched_yield();
    data++;
    pthread_rwlock_unlock(&rwlock);
}

PASSES(rwlocks, "runs=200")
{
    pthread_barrier_init(&barrier, NULL, 2);
    run_crowd(2, read_together, write_alone);
}

THREAD(write_under_read_lock)
{
    pthread_rwlock_rdlock(&rwlock);
    data++;
    pthread_rwlock_unlock(&rwlock);
}

CASE(readers_do_not_order_each_other, "runs=1", 1, "data race")
{
    run_crowd(2, write_under_read_lock, NULL);
}

THREAD(take_turns)
{
    for (int round = 0; round < 3; round++) {
        if (index == round)
            data++;

        int result = pthread_barrier_wait(&barrier);
        destroyed += result == PTHREAD_BARRIER_SERIAL_THREAD;
    }
}

PASSES(barriers, "runs=100")
{
    pthread_barrier_init(&barrier, NULL, 3);
    run_crowd(3, take_turns, NULL);
    assert(data == 3 && destroyed == 3);
}

CASE(a_barrier_short_of_one, "runs=1", 1, "deadlock.*the others at barrier")
{
    pthread_barrier_init(&barrier, NULL, 3);
    run_crowd(2, take_turns, NULL);
}

THREAD(append_digit)
{
    sem_wait(&semaphore);
    data = 10 * data + 1 + (int)index;
    sem_post(&semaphore);
}

PASSES(semaphores, EXHAUSTIVE)
{
    struct timespec deadline = deadline_from_now();

    sem_init(&semaphore, 0, 1);
    run_crowd(3, append_digit, NULL);
    assert(sem_trywait(&semaphore) == 0);
    assert(sem_timedwait(&semaphore, &deadline) == -1 && errno == ETIMEDOUT);
}

CASE(every_order_at_a_semaphore_is_tried, EXHAUSTIVE, 1, "data != 321")
{
    semaphores();
    assert(data != 321);
}

THREAD(post)
{
    sem_post(&semaphore);
}

THREAD(initialise_late)
{
    sem_init(&semaphore, 0, 0);
}

CASE(initialising_is_a_write, EXHAUSTIVE, 1, "data race.*of semaphore")
{
    run_pair(post, initialise_late);
}

CASE(a_destroyed_mutex, "", 1, "locks mutex mutex at calls.c:[0-9]+, which is destroyed")
{
    pthread_mutex_destroy(&mutex);
    pthread_mutex_lock(&mutex);
}

/* ---- Time ---- */

PASSES(sleeps_take_no_real_time, "runs=2")
{
    time_t start = time(NULL);

    begin_search();
    sleep(100000);
    usleep(2000000);
    assert(select(0, NULL, NULL, NULL, &(struct timeval){0, 1000}) == 0 && poll(NULL, 0, 1) == 0);
    assert(time(NULL) - start == 100002);
    while (time(NULL) - start < 100010)
        continue;
}

static int contenders;

/* Two of these keep each other out for as long as both are stopped between the same two steps. */
THREAD(lock_by_counting)
{
    while (__sync_fetch_and_add(&contenders, 1))
        __sync_fetch_and_sub(&contenders, 1);
    __sync_fetch_and_sub(&contenders, 1);
}

PASSES(turns_do_not_keep_step_with_a_loop, "runs=200:steps=1000000")
{
    run_crowd(3, lock_by_counting, NULL);
}

THREAD(sleep_then_read)
{
    sleep(1);
    pthread_mutex_lock(&mutex);
    assert(data);
    pthread_mutex_unlock(&mutex);
}

CASE(and_order_nothing, "runs=200", 1, "assertion")
{
    run_pair(sleep_then_read, set_and_signal);
}

/* ---- C11 ---- */

static mtx_t c11_mutex;
static cnd_t c11_cond;
static once_flag c11_once = ONCE_FLAG_INIT;

static void make_c11_key(void)
{
    tss_create(&key, destroy);
}

static int c11_thread(void *value)
{
    call_once(&c11_once, make_c11_key);
    tss_set(key, value);
    thrd_yield();
    mtx_lock(&c11_mutex);
    mtx_lock(&c11_mutex);
    data += tss_get(key) == value;
    cnd_signal(&c11_cond);
    mtx_unlock(&c11_mutex);
    mtx_unlock(&c11_mutex);
    thrd_exit(-7);
}

PASSES(c11_threads, "runs=100")
{
    thrd_t thread;
    int result = 0, *value = calloc(1, sizeof *value);

    mtx_init(&c11_mutex, mtx_plain | mtx_recursive);
    cnd_init(&c11_cond);
    assert(thrd_create(&thread, c11_thread, value) == thrd_success);
    mtx_lock(&c11_mutex);
    while (!data)
        cnd_wait(&c11_cond, &c11_mutex);
    mtx_unlock(&c11_mutex);
    assert(thrd_join(thread, &result) == thrd_success && result == -7);
}

/* ---- Atomics of every spelling ---- */

static struct pair {
    _Alignas(16) long low;
    long high;
} pair;

static unsigned char byte;

THREAD(update_atomically)
{
    struct pair old, updated;

    __sync_fetch_and_add(&data, 1);
    __atomic_fetch_nand(&byte, 0xff, __ATOMIC_RELAXED);
    __atomic_load(&pair, &old, __ATOMIC_RELAXED);
    do
        updated = (struct pair){old.low + 1, old.high - 1};
    while (!__atomic_compare_exchange(&pair, &old, &updated, true, __ATOMIC_SEQ_CST,
                                      __ATOMIC_RELAXED));
}

PASSES(atomics, EXHAUSTIVE)
{
    run_crowd(2, update_atomically, NULL);
    assert(data == 2 && byte == 0 && pair.low == 2 && pair.high == -2);
}
