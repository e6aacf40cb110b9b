/* POSIX's rules. What is defined must give the same under the scheduler as it does natively, and
 * what is undefined must be a failure. */
#define _GNU_SOURCE
#include <errno.h>
#include <limits.h>
#include <semaphore.h>
#include <threads.h>
#include <time.h>
#include <unistd.h>

#include "case.h"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER, second = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t cond = PTHREAD_COND_INITIALIZER;
static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_spinlock_t spinlock;
static pthread_barrier_t barrier;
static sem_t semaphore;
static pthread_key_t key, later_key;
static int number;

static const struct timespec past = {1, 0}, bad = {0, 1000000000};

static const struct timespec *soon(clockid_t clock)
{
    static struct timespec time;

    clock_gettime(clock, &time);
    time.tv_sec += (time.tv_nsec + 2000000) / 1000000000;
    time.tv_nsec = (time.tv_nsec + 2000000) % 1000000000;
    return &time;
}

static time_t seconds_on(clockid_t clock)
{
    struct timespec time;

    clock_gettime(clock, &time);
    return time.tv_sec;
}

static int make_mutex(int type, int protocol)
{
    pthread_mutexattr_t attributes;

    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_settype(&attributes, type);
    pthread_mutexattr_setprotocol(&attributes, protocol);
    return pthread_mutex_init(&mutex, &attributes);
}

static int make_cond(clockid_t clock)
{
    pthread_condattr_t attributes;

    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, clock);
    return pthread_cond_init(&cond, &attributes);
}

static void *try_mutex(void *unused)
{
    (void)unused;
    return (void *)(intptr_t)pthread_mutex_trylock(&mutex);
}

static void *unlock_mutex(void *unused)
{
    (void)unused;
    return (void *)(intptr_t)pthread_mutex_unlock(&mutex);
}

static int elsewhere(void *(*call)(void *))
{
    pthread_t thread;
    void *result;

    pthread_create(&thread, NULL, call, NULL);
    pthread_join(thread, &result);
    return (int)(intptr_t)result;
}

#define ERRNO_OF(call) ((call) == -1 ? errno : 0)

/* ---- What is defined: each call in turn, and its result ---- */

/* clang-format off */
#define MUTEX_RULES(X) \
    X(make_mutex(PTHREAD_MUTEX_NORMAL, PTHREAD_PRIO_NONE), 0) \
    X(pthread_mutex_timedlock(&mutex, &bad), 0) \
    X(pthread_mutex_trylock(&mutex), EBUSY) \
    X(pthread_mutex_timedlock(&mutex, &bad), EINVAL) \
    X(pthread_mutex_timedlock(&mutex, &past), ETIMEDOUT) \
    X(pthread_mutex_clocklock(&mutex, CLOCK_MONOTONIC, soon(CLOCK_MONOTONIC)), ETIMEDOUT) \
    X(pthread_mutex_unlock(&mutex), 0) \
    X(pthread_mutex_clocklock(&mutex, CLOCK_PROCESS_CPUTIME_ID, &past), EINVAL) \
    X(pthread_mutex_destroy(&mutex), 0) \
    X(make_mutex(PTHREAD_MUTEX_ERRORCHECK, PTHREAD_PRIO_NONE), 0) \
    X(pthread_mutex_unlock(&mutex), EPERM) \
    X(pthread_cond_wait(&cond, &mutex), EPERM) \
    X(pthread_mutex_lock(&mutex), 0) \
    X(pthread_mutex_lock(&mutex), EDEADLK) \
    X(pthread_mutex_timedlock(&mutex, &past), EDEADLK) \
    X(pthread_mutex_trylock(&mutex), EBUSY) \
    X(pthread_mutex_destroy(&mutex), EBUSY) \
    X(elsewhere(unlock_mutex), EPERM) \
    X(pthread_mutex_unlock(&mutex), 0) \
    X(make_mutex(PTHREAD_MUTEX_RECURSIVE, PTHREAD_PRIO_NONE), 0) \
    X(pthread_mutex_lock(&mutex), 0) \
    X(pthread_mutex_timedlock(&mutex, &past), 0) \
    X(pthread_cond_timedwait(&cond, &mutex, &past), ETIMEDOUT) \
    X(pthread_mutex_unlock(&mutex), 0) \
    X(elsewhere(try_mutex), EBUSY) \
    X(pthread_mutex_unlock(&mutex), 0) \
    X(pthread_mutex_unlock(&mutex), EPERM) \
    X(pthread_spin_init(&spinlock, 0), 0) \
    X(pthread_spin_trylock(&spinlock), 0) \
    X(pthread_spin_trylock(&spinlock), EBUSY) \
    X(pthread_spin_unlock(&spinlock), 0) \
    X(pthread_spin_destroy(&spinlock), 0)

#define RWLOCK_RULES(X) \
    X(pthread_rwlock_timedrdlock(&rwlock, &bad), EINVAL) \
    X(pthread_rwlock_clockwrlock(&rwlock, CLOCK_TAI, &past), EINVAL) \
    X(pthread_rwlock_timedwrlock(&rwlock, &past), 0) \
    X(pthread_rwlock_rdlock(&rwlock), EDEADLK) \
    X(pthread_rwlock_wrlock(&rwlock), EDEADLK) \
    X(pthread_rwlock_timedrdlock(&rwlock, &past), EDEADLK) \
    X(pthread_rwlock_clockwrlock(&rwlock, CLOCK_MONOTONIC, &past), EDEADLK) \
    X(pthread_rwlock_tryrdlock(&rwlock), EBUSY) \
    X(pthread_rwlock_unlock(&rwlock), 0) \
    X(pthread_rwlock_rdlock(&rwlock), 0) \
    X(pthread_rwlock_tryrdlock(&rwlock), 0) \
    X(pthread_rwlock_unlock(&rwlock), 0) \
    X(pthread_rwlock_timedwrlock(&rwlock, soon(CLOCK_REALTIME)), ETIMEDOUT) \
    X(pthread_rwlock_unlock(&rwlock), 0) \
    X(pthread_rwlock_destroy(&rwlock), 0) \
    X(pthread_rwlock_init(&rwlock, NULL), 0) \
    X(pthread_rwlock_trywrlock(&rwlock), 0)

#define WAIT_RULES(X) \
    X(pthread_mutex_lock(&mutex), 0) \
    X(pthread_cond_timedwait(&cond, &mutex, &bad), EINVAL) \
    X(pthread_cond_clockwait(&cond, &mutex, CLOCK_BOOTTIME, &past), EINVAL) \
    X(pthread_cond_timedwait(&cond, &mutex, soon(CLOCK_MONOTONIC)), ETIMEDOUT) \
    X(pthread_cond_destroy(&cond), 0) \
    X(make_cond(CLOCK_MONOTONIC), 0) \
    X(pthread_cond_timedwait(&cond, &mutex, soon(CLOCK_MONOTONIC)), ETIMEDOUT) \
    X(pthread_cond_clockwait(&cond, &mutex, CLOCK_REALTIME, soon(CLOCK_REALTIME)), ETIMEDOUT) \
    X(elsewhere(try_mutex), EBUSY) \
    X(ERRNO_OF(sem_init(&semaphore, 0, SEM_VALUE_MAX + 1U)), EINVAL) \
    X(sem_init(&semaphore, 0, SEM_VALUE_MAX), 0) \
    X(ERRNO_OF(sem_post(&semaphore)), EOVERFLOW) \
    X(sem_destroy(&semaphore), 0) \
    X(sem_init(&semaphore, 0, 1), 0) \
    X(ERRNO_OF(sem_timedwait(&semaphore, &bad)), EINVAL) \
    X(ERRNO_OF(sem_clockwait(&semaphore, CLOCK_TAI, &past)), EINVAL) \
    X(sem_timedwait(&semaphore, &past), 0) \
    X(ERRNO_OF(sem_trywait(&semaphore)), EAGAIN) \
    X(ERRNO_OF(sem_clockwait(&semaphore, CLOCK_MONOTONIC, soon(CLOCK_MONOTONIC))), ETIMEDOUT) \
    X(pthread_barrier_init(&barrier, NULL, 0), EINVAL) \
    X(pthread_barrier_init(&barrier, NULL, 1), 0) \
    X(pthread_barrier_wait(&barrier), PTHREAD_BARRIER_SERIAL_THREAD) \
    X(pthread_barrier_destroy(&barrier), 0)

#define KEY_RULES(X) \
    X(pthread_key_create(&key, NULL), 0) \
    X(pthread_setspecific(key, &number), 0) \
    X(pthread_key_delete(key), 0) \
    X(pthread_key_create(&later_key, NULL), 0) \
    X(later_key == key, true) \
    X(pthread_getspecific(later_key) == NULL, true) \
    X(make_all_keys(), EAGAIN) \
    X(pthread_key_delete(later_key), 0) \
    X(pthread_key_create(&key, NULL), 0) \
    X(pthread_join(pthread_self(), NULL), EDEADLK)

#define CLOCK_RULES(X) \
    X(ERRNO_OF(clock_gettime(99, &(struct timespec){0})), EINVAL) \
    X(seconds_on(CLOCK_REALTIME) - seconds_on(CLOCK_MONOTONIC) > 1000000000, true) \
    X(seconds_on(CLOCK_PROCESS_CPUTIME_ID) + seconds_on(CLOCK_THREAD_CPUTIME_ID) < 9, true) \
    X(clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, soon(CLOCK_MONOTONIC), NULL), 0) \
    X(clock_nanosleep(CLOCK_THREAD_CPUTIME_ID, 0, &past, NULL), EINVAL) \
    X(ERRNO_OF(nanosleep(&bad, NULL)), EINVAL) \
    X(processor_time_of_a_sleep() < CLOCKS_PER_SEC / 20, true)
/* clang-format on */

static int make_all_keys(void)
{
    int error = 0;

    while (!error)
        error = pthread_key_create(&key, NULL);
    return error;
}

static clock_t processor_time_of_a_sleep(void)
{
    clock_t before = clock();

    usleep(100000);
    return clock() - before;
}

static void expect(const char *call, int result, int wanted)
{
    if (result != wanted) {
        printf("%s gave %d, not %d\n", call, result, wanted);
        exit(1);
    }
}

#define CHECK(call, wanted) expect(#call, call, wanted);
#define RULES(name, table)                   \
    ALSO_NATIVELY(name, "runs=3:spurious=0") \
    {                                        \
        begin_search();                      \
        table(CHECK)                         \
    }

RULES(mutexes, MUTEX_RULES)
RULES(rwlocks, RWLOCK_RULES)
RULES(waits, WAIT_RULES)
RULES(keys, KEY_RULES)
RULES(clocks, CLOCK_RULES)

static pthread_once_t once = PTHREAD_ONCE_INIT;

static void leave_the_first_time(void)
{
    if (!number++)
        pthread_exit(NULL);
}

THREAD(call_it_once)
{
    pthread_once(&once, leave_the_first_time);
    assert(number == 2);
}

ALSO_NATIVELY(a_once_routine_that_exits, "strategy=exhaustive")
{
    run_crowd(3, call_it_once, NULL);
    assert(number == 2);
}

THREAD(wait_for_the_number)
{
    pthread_mutex_lock(&mutex);
    while (!number)
        pthread_cond_wait(&cond, &mutex);
    pthread_mutex_unlock(&mutex);
}

THREAD(wake_all_and_destroy)
{
    pthread_mutex_lock(&mutex);
    number = 1;
    pthread_cond_broadcast(&cond);
    pthread_cond_destroy(&cond);
    pthread_mutex_unlock(&mutex);
}

ALSO_NATIVELY(a_destroy_right_after_a_broadcast, "runs=300")
{
    run_crowd(2, wait_for_the_number, wake_all_and_destroy);
}

/* ---- What is undefined ---- */

/* Leaves a thread blocked in the function. */
static void start(void *(*function)(void *))
{
    pthread_t thread;

    pthread_create(&thread, NULL, function, NULL);
    sleep(10);
}

THREAD(wait_at_the_barrier)
{
    pthread_barrier_wait(&barrier);
}

THREAD(wait_for_a_post)
{
    sem_wait(&semaphore);
}

#define MISUSE(name, pattern, ...)                               \
    CASE(name, "races=0:runs=1:shrink=0", 1, "misuse.*" pattern) \
    {                                                            \
        begin_search();                                          \
        __VA_ARGS__;                                             \
    }

#define LIFE(name, init, occupy, use, destroy)                                      \
    MISUSE(name##_destroyed_in_use, "destroys .* while T", init; occupy; destroy)   \
    MISUSE(name##_initialised_in_use, "initialises .* while T", init; occupy; init) \
    MISUSE(name##_used_when_destroyed, "which is destroyed", init; destroy; use)

LIFE(a_mutex, pthread_mutex_init(&mutex, NULL), pthread_mutex_lock(&mutex),
     number = pthread_mutex_trylock(&mutex), pthread_mutex_destroy(&mutex))
LIFE(a_c11_mutex, mtx_init((mtx_t *)&mutex, mtx_plain), mtx_lock((mtx_t *)&mutex),
     mtx_lock((mtx_t *)&mutex), mtx_destroy((mtx_t *)&mutex))
LIFE(a_spinlock, pthread_spin_init(&spinlock, 0), pthread_spin_lock(&spinlock),
     pthread_spin_lock(&spinlock), pthread_spin_destroy(&spinlock))
LIFE(a_rwlock, pthread_rwlock_init(&rwlock, NULL), pthread_rwlock_rdlock(&rwlock),
     pthread_rwlock_wrlock(&rwlock), pthread_rwlock_destroy(&rwlock))
LIFE(a_cond, pthread_cond_init(&cond, NULL), start(wait_for_the_number), pthread_cond_signal(&cond),
     pthread_cond_destroy(&cond))
LIFE(a_barrier, pthread_barrier_init(&barrier, NULL, 2), start(wait_at_the_barrier),
     pthread_barrier_wait(&barrier), pthread_barrier_destroy(&barrier))
LIFE(a_semaphore, sem_init(&semaphore, 0, 0), start(wait_for_a_post), sem_post(&semaphore),
     sem_destroy(&semaphore))

MISUSE(a_cond_with_two_mutexes, "with mutex second", start(wait_for_the_number);
       pthread_mutex_lock(&second); pthread_cond_wait(&cond, &second))

MISUSE(a_detach_after_a_join, "pthread_detach .* on T2, which is joined already", pthread_t thread;
       pthread_create(&thread, NULL, do_nothing, NULL); pthread_join(thread, NULL);
       pthread_detach(thread))

/* ---- What is defined, and hangs ---- */

THREAD(set_the_number)
{
    pthread_mutex_lock(&mutex);
    number = 1;
    pthread_cond_signal(&cond);
    pthread_mutex_unlock(&mutex);
}

CASE(a_wait_gives_up_one_level, "spurious=0", 1, "deadlock")
{
    make_mutex(PTHREAD_MUTEX_RECURSIVE, PTHREAD_PRIO_NONE);
    pthread_mutex_lock(&mutex);
    start(set_the_number);
    wait_for_the_number(NULL);
}

CASE(a_deadline_by_the_wrong_clock, "", 1, "deadlock.* years off")
{
    make_cond(CLOCK_MONOTONIC);
    pthread_mutex_lock(&mutex);
    pthread_cond_timedwait(&cond, &mutex, soon(CLOCK_REALTIME));
}

THREAD(read_twice)
{
    pthread_rwlock_rdlock(&rwlock);
    pthread_rwlock_rdlock(&rwlock);
    pthread_rwlock_unlock(&rwlock);
    pthread_rwlock_unlock(&rwlock);
}

THREAD(write_once)
{
    pthread_rwlock_wrlock(&rwlock);
    pthread_rwlock_unlock(&rwlock);
}

ALSO_NATIVELY(a_reader_may_pass_a_writer, "strategy=exhaustive")
{
    run_pair(read_twice, write_once);
}

CASE(unless_writers_are_preferred, "strategy=exhaustive", 1, "deadlock.*prefers the writer T2")
{
    rwlock = (pthread_rwlock_t)PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;
    a_reader_may_pass_a_writer();
}

CASE(a_priority_ceiling_is_refused, "", 2, "priority ceiling")
{
    make_mutex(PTHREAD_MUTEX_NORMAL, PTHREAD_PRIO_PROTECT);
}
