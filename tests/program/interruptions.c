/* Signals between threads, and cancellation. */
#define _GNU_SOURCE
#include <errno.h>
#include <poll.h>
#include <semaphore.h>
#include <setjmp.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "case.h"

#define EXHAUSTIVE "strategy=exhaustive"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t cond = PTHREAD_COND_INITIALIZER;
static pthread_t target;
static atomic_int handled;
static sem_t semaphore;
static int data, ends[2];

/* ---- Signals ---- */

static sigset_t only(int signal)
{
    sigset_t set;

    sigemptyset(&set);
    sigaddset(&set, signal);
    return set;
}

static void mask(int how, int signal)
{
    sigset_t set = only(signal);

    pthread_sigmask(how, &set, NULL);
}

static void count(int signal)
{
    (void)signal;
    handled++;
}

static void handle(void (*handler)(int), int flags)
{
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = handler, .sa_flags = flags}, NULL);
}

static void signal_and_join(void *(*function)(void *))
{
    pthread_create(&target, NULL, function, NULL);
    data = 1;
    pthread_kill(target, SIGUSR1);
    pthread_join(target, NULL);
}

THREAD(test_then_pause)
{
    while (!handled)
        pause();
}

CASE(a_signal_just_before_a_pause, EXHAUSTIVE, 1, "deadlock.*a signal to be sent")
{
    handle(count, 0);
    signal_and_join(test_then_pause);
}

THREAD(suspend)
{
    sigset_t none;

    sigemptyset(&none);
    assert(!handled && sigsuspend(&none) < 0 && errno == EINTR && handled && data);
    raise(SIGUSR1);
    assert(handled == 1);
    assert(ppoll(NULL, 0, NULL, &none) < 0 && errno == EINTR && handled == 2);
}

ALSO_NATIVELY(is_not_lost_by_sigsuspend, EXHAUSTIVE)
{
    handle(count, 0);
    mask(SIG_BLOCK, SIGUSR1);
    signal_and_join(suspend);
}

THREAD(wait_for_signals)
{
    sigset_t set = only(SIGRTMIN);
    siginfo_t info;

    for (int value = 1; value <= 2; value++)
        assert(sigwaitinfo(&set, &info) == SIGRTMIN && info.si_value.sival_int == value && data);
    assert(sigtimedwait(&set, NULL, &(struct timespec){0, 1000}) < 0 && errno == EAGAIN);
}

ALSO_NATIVELY(a_thread_that_takes_the_signals, EXHAUSTIVE)
{
    mask(SIG_BLOCK, SIGRTMIN);
    pthread_create(&target, NULL, wait_for_signals, NULL);
    data = 1;
    sigqueue(getpid(), SIGRTMIN, (union sigval){1});
    sigqueue(getpid(), SIGRTMIN, (union sigval){2});
    pthread_join(target, NULL);
}

THREAD(block_it_too_late)
{
    mask(SIG_BLOCK, SIGUSR1);
    sem_wait(&semaphore);
}

CASE(each_thread_has_its_mask, EXHAUSTIVE, 1, "T1 gets signal 10 .* no handler")
{
    sem_init(&semaphore, 0, 0);
    pthread_create(&target, NULL, block_it_too_late, NULL);
    mask(SIG_BLOCK, SIGUSR1);
    kill(getpid(), SIGUSR1);
    sem_post(&semaphore);
    pthread_join(target, NULL);
}

static void ring(int signal)
{
    (void)signal;
    assert(write(ends[1], "", 1) == 1);
}

THREAD(read_once)
{
    assert(read(ends[0], &(char){0}, 1) == 1);
}

ALSO_NATIVELY(a_restarted_read, EXHAUSTIVE)
{
    assert(pipe(ends) == 0);
    handle(ring, SA_RESTART);
    signal_and_join(read_once);
}

CASE(an_interrupted_read, EXHAUSTIVE, 1, "assertion failed.*read")
{
    assert(pipe(ends) == 0);
    handle(ring, 0);
    signal_and_join(read_once);
}

THREAD(lock_and_unlock)
{
    pthread_mutex_lock(&mutex);
    pthread_mutex_unlock(&mutex);
}

static void post(int signal)
{
    (void)signal;
    sem_post(&semaphore);
}

ALSO_NATIVELY(a_handler_runs_in_a_blocked_thread, EXHAUSTIVE)
{
    sem_init(&semaphore, 0, 0);
    handle(post, 0);
    pthread_mutex_lock(&mutex);
    pthread_create(&target, NULL, lock_and_unlock, NULL);
    pthread_kill(target, SIGUSR1);
    sem_wait(&semaphore);
    pthread_mutex_unlock(&mutex);
    pthread_join(target, NULL);
}

static void lock_in_a_handler(int signal)
{
    (void)signal;
    lock_and_unlock(NULL);
}

CASE(a_handler_that_locks, EXHAUSTIVE, 1, "deadlock.*T1 waits for mutex")
{
    handle(lock_in_a_handler, 0);
    signal_and_join(lock_and_unlock);
}

static sigjmp_buf escape;

static void jump_out(int signal)
{
    handled++;
    siglongjmp(escape, signal);
}

ALSO_NATIVELY(a_jump_and_a_broken_pipe, "runs=3")
{
    handle(jump_out, 0);
    begin_search();
    sigsetjmp(escape, true);
    if (handled < 2)
        syscall(SYS_tgkill, getpid(), gettid(), SIGUSR1);
    mask(SIG_BLOCK, SIGPIPE);
    assert(handled == 2 && pipe(ends) == 0 && close(ends[0]) == 0);
    assert(write(ends[1], "", 1) < 0 && errno == EPIPE);

    sigset_t pending;
    assert(sigpending(&pending) == 0 && sigismember(&pending, SIGPIPE));
}

THREAD(raise_at_once)
{
    assert(raise(SIGUSR1) == 0);
}

CASE(a_handler_that_is_set_too_late, EXHAUSTIVE, 1, "which has no handler")
{
    pthread_create(&target, NULL, raise_at_once, NULL);
    handle(count, 0);
    pthread_join(target, NULL);
}

CASE(a_detached_thread_may_be_gone, EXHAUSTIVE, 1, "pthread_kill .* was detached and has ended")
{
    pthread_create(&target, NULL, do_nothing, NULL);
    pthread_detach(target);
    pthread_kill(target, SIGURG);
}

/* ---- Cancellation ---- */

static void cancel_and_join(void *(*function)(void *))
{
    void *result;

    pthread_create(&target, NULL, function, NULL);
    assert(pthread_cancel(target) == 0 && pthread_join(target, &result) == 0);
    assert(result == PTHREAD_CANCELED);
}

static void unlock(void *lock)
{
    pthread_mutex_unlock(lock);
}

static volatile bool tidies = true;

THREAD(wait_for_ever)
{
    static pthread_mutex_t another = PTHREAD_MUTEX_INITIALIZER;

    pthread_mutex_lock(&mutex);
    pthread_mutex_lock(&another);
    pthread_cleanup_push(unlock, &another);
    pthread_cleanup_push(unlock, &mutex);
    while (tidies)
        pthread_cond_wait(&cond, &mutex);
    pthread_cleanup_pop(false);
    pthread_cond_wait(&cond, &mutex);
    pthread_cleanup_pop(false);
}

ALSO_NATIVELY(a_cancelled_wait_holds_its_mutex, EXHAUSTIVE)
{
    cancel_and_join(wait_for_ever);
    lock_and_unlock(NULL);
}

CASE(and_may_leave_it_locked, EXHAUSTIVE ":spurious=0", 1, "ended without releasing")
{
    tidies = false;
    a_cancelled_wait_holds_its_mutex();
}

THREAD(take_an_item)
{
    pthread_mutex_lock(&mutex);
    pthread_cleanup_push_defer_np(unlock, &mutex);
    while (!data)
        pthread_cond_wait(&cond, &mutex);
    data--;
    pthread_cleanup_pop_restore_np(true);
}

static void give_an_item(void)
{
    pthread_mutex_lock(&mutex);
    data++;
    pthread_cond_signal(&cond);
    pthread_mutex_unlock(&mutex);
}

ALSO_NATIVELY(a_cancelled_wait_takes_no_signal, EXHAUSTIVE ":retries=1")
{
    pthread_t other;
    void *result;

    pthread_create(&target, NULL, take_an_item, NULL);
    pthread_create(&other, NULL, take_an_item, NULL);
    give_an_item();
    assert(pthread_cancel(target) == 0 && pthread_join(target, &result) == 0);
    if (result != PTHREAD_CANCELED)
        give_an_item();
    pthread_join(other, NULL);
}

THREAD(block_in_turn)
{
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
    usleep(1);

    int turn = data++;
    pthread_setcancelstate(PTHREAD_CANCEL_ENABLE, NULL);
    for (;;) {
        if (turn == 0)
            sem_wait(&semaphore);
        else if (turn == 1)
            read_once(NULL);
        else if (turn == 2)
            sleep(1);
        else
            pthread_testcancel();
    }
}

ALSO_NATIVELY(cancellation_points, "runs=100")
{
    sem_init(&semaphore, 0, 0);
    assert(pipe(ends) == 0);
    for (int turn = 0; turn < 4; turn++)
        cancel_and_join(block_in_turn);
    assert(data == 4);
}

THREAD(spin_for_ever)
{
    /* NOLINTNEXTLINE(cert-pos47-c): it is what is being tested */
    pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, NULL);
    while (!handled)
        continue;
}

ALSO_NATIVELY(an_asynchronous_cancel, EXHAUSTIVE)
{
    cancel_and_join(spin_for_ever);
}
