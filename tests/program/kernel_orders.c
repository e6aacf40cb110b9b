/* Orders that the exhaustive search must try although no two steps in them touch one variable. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/futex.h>
#include <sched.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/ioctl.h>
#include <sys/random.h>
#include <sys/syscall.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "case.h"

#define EVERY_ORDER "strategy=exhaustive:spurious=0"
#define FINDS(name, pattern) CASE(name, EVERY_ORDER, 1, pattern)

static atomic_int stage;
static pthread_t main_thread;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static int outcome;

static pthread_t start(void *(*run)(void *))
{
    pthread_t thread;

    main_thread = pthread_self();
    pthread_create(&thread, NULL, run, NULL);
    return thread;
}

static void handle_with(void (*handler)(int))
{
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = handler}, NULL);
}

/* ---- An interruption may come after the steps that it puts off ---- */

static void check_stage(int signal __attribute__((unused)))
{
    assert(stage != 1);
}

THREAD(signal_main)
{
    pthread_kill(main_thread, SIGUSR1);
}

FINDS(a_signal_comes_late, "stage != 1")
{
    handle_with(check_stage);

    pthread_t thread = start(signal_main);
    sched_yield();
    stage = 1;
    stage = 2;
    pthread_join(thread, NULL);
}

THREAD(signal_main_under_lock)
{
    pthread_mutex_lock(&mutex);
    sched_yield();
    signal_main(NULL);
    pthread_mutex_unlock(&mutex);
}

FINDS(even_after_one_that_was_blocked, "stage != 1")
{
    handle_with(check_stage);

    pthread_t thread = start(signal_main_under_lock);
    sched_yield();
    pthread_mutex_lock(&mutex);
    pthread_mutex_unlock(&mutex);
    stage = 1;
    stage = 2;
    pthread_join(thread, NULL);
}

static void leave_quietly(int signal __attribute__((unused)))
{
    _exit(0);
}

FINDS(or_too_late_for_an_exit, "exits with status 1")
{
    handle_with(leave_quietly);
    start(signal_main);
    sched_yield();
    exit(1);
}

/* ---- A wait that can end in two ways ---- */

static uint32_t words[2];

static long futex(uint32_t *word, int operation, uint32_t value, uintptr_t time, uint32_t *other)
{
    return syscall(SYS_futex, word, operation | FUTEX_PRIVATE_FLAG, value, time, other, 0);
}

static void ignore(int signal __attribute__((unused)))
{
}

THREAD(wait_on_word)
{
    outcome = futex(words, FUTEX_WAIT, 0, 0, NULL) ? errno : 0;
}

FINDS(a_signal_beats_a_wake, "outcome != EINTR")
{
    handle_with(ignore);

    pthread_t thread = start(wait_on_word);
    pthread_kill(thread, SIGUSR1);
    __atomic_store_n(words, 1, __ATOMIC_SEQ_CST);
    futex(words, FUTEX_WAKE, 1, 0, NULL);
    pthread_join(thread, NULL);
    assert(outcome != EINTR);
}

static pthread_cond_t cond = PTHREAD_COND_INITIALIZER;
static sem_t has_mutex;

THREAD(wait_on_cond)
{
    pthread_mutex_lock(&mutex);
    sem_post(&has_mutex);
    pthread_cond_wait(&cond, &mutex);
    pthread_mutex_unlock(&mutex);
}

FINDS(a_cancel_beats_a_signal, "result != PTHREAD_CANCELED")
{
    void *result;

    sem_init(&has_mutex, 0, 0);

    pthread_t thread = start(wait_on_cond);
    sem_wait(&has_mutex);
    pthread_mutex_lock(&mutex);
    pthread_mutex_unlock(&mutex);
    pthread_cancel(thread);
    pthread_cond_signal(&cond);
    pthread_join(thread, &result);
    assert(result != PTHREAD_CANCELED);
}

THREAD(wait_a_second)
{
    outcome = futex(words, FUTEX_WAIT, 0, (uintptr_t)&(struct timespec){1, 0}, NULL) ? errno : 0;
}

THREAD(wake_in_a_second)
{
    sleep(1);
    futex(words, FUTEX_WAKE, 1, 0, NULL);
}

CASE(a_timeout_ties_with_a_wake, EVERY_ORDER ":sleeps=exact", 1, "outcome != 0")
{
    run_pair(wake_in_a_second, wait_a_second);
    assert(outcome != 0);
}

CASE(and_may_go_first, EVERY_ORDER ":sleeps=exact", 1, "outcome == 0")
{
    run_pair(wake_in_a_second, wait_a_second);
    assert(outcome == 0);
}

FINDS(a_waiter_that_was_moved_times_out, "moved == woken")
{
    pthread_t thread = start(wait_a_second);
    long moved = futex(words, FUTEX_CMP_REQUEUE, 0, 1, words + 1);
    long woken = futex(words + 1, FUTEX_WAKE, 1, 0, NULL);

    pthread_join(thread, NULL);
    assert(moved == woken);
}

/* ---- What a call looks at ---- */

THREAD(set_last_byte)
{
    __atomic_store_n((char *)words + 3, 1, __ATOMIC_SEQ_CST);
}

FINDS(a_futex_wait_reads_the_whole_word, "deadlock")
{
    run_pair(set_last_byte, wait_on_word);
}

static int ends[2];

THREAD(read_a_byte)
{
    (void)!read(ends[0], &(char){0}, 1);
}

THREAD(stop_blocking)
{
    if (outcome)
        ioctl(ends[0], FIONBIO, &(int){1});
    else
        fcntl(ends[0], F_SETFL, O_NONBLOCK);
}

FINDS(a_read_begins_before_fcntl, "deadlock")
{
    assert(pipe(ends) == 0);
    run_pair(stop_blocking, read_a_byte);
}

FINDS(or_before_ioctl, "deadlock")
{
    outcome = 1;
    a_read_begins_before_fcntl();
}

static int timer;

static void arm_timer(time_t seconds)
{
    timerfd_settime(timer, 0, &(struct itimerspec){.it_value = {seconds, 0}}, NULL);
}

THREAD(look_at_timer)
{
    struct itimerspec left;

    timerfd_gettime(timer, &left);
    assert(left.it_value.tv_sec);
}

FINDS(a_timer_is_read_before_it_is_set, "left.it_value.tv_sec")
{
    timer = timerfd_create(CLOCK_MONOTONIC, 0);

    pthread_t thread = start(look_at_timer);
    arm_timer(100);
    pthread_join(thread, NULL);
}

THREAD(lock_stream_then_mutex)
{
    flockfile(stdout);
    pthread_mutex_lock(&mutex);
    pthread_mutex_unlock(&mutex);
    funlockfile(stdout);
}

FINDS(the_first_flockfile_holds_up_a_print, "deadlock")
{
    pthread_t thread = start(lock_stream_then_mutex);

    pthread_mutex_lock(&mutex);
    puts("under the mutex");
    pthread_mutex_unlock(&mutex);
    pthread_join(thread, NULL);
}

/* ---- Threads that only seem alike ---- */

static unsigned in_order[2];

THREAD(draw)
{
    unsigned bits;

    (void)!getrandom(&bits, sizeof bits, 0);
    in_order[stage++] = bits;
}

THREAD(look_at_mask)
{
    int place = stage++;
    sigset_t mask;

    pthread_sigmask(SIG_BLOCK, NULL, &mask);
    in_order[place] = (unsigned)sigismember(&mask, SIGUSR1);
}

static void run_twins(void *(*run)(void *), const pthread_attr_t *of_second)
{
    pthread_t first, second;

    pthread_create(&first, NULL, run, NULL);
    pthread_create(&second, of_second, run, NULL);
    pthread_join(first, NULL);
    pthread_join(second, NULL);
}

FINDS(each_has_its_own_random_bytes, "failed.* < in_order")
{
    run_twins(draw, NULL);
    assert(in_order[0] < in_order[1]);
}

FINDS(so_either_may_draw_less, "failed.* > in_order")
{
    run_twins(draw, NULL);
    assert(in_order[0] > in_order[1]);
}

FINDS(attributes_give_one_a_mask, "!in_order")
{
    pthread_attr_t attributes;
    sigset_t mask;

    sigfillset(&mask);
    pthread_attr_init(&attributes);
    pthread_attr_setsigmask_np(&attributes, &mask);
    run_twins(look_at_mask, &attributes);
    assert(!in_order[0]);
}

/* ---- What is named in the verdict instead ---- */

THREAD(sleep_past_timer)
{
    sleep(2);
}

CASE(a_sleep_may_fire_a_timer, EVERY_ORDER, 0, "how far sleeps and timeouts have moved")
{
    timer = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK);
    arm_timer(1);

    pthread_t thread = start(sleep_past_timer);
    (void)!read(timer, &(uint64_t){0}, sizeof(uint64_t));
    pthread_join(thread, NULL);
}

CASE(or_move_a_clock, EVERY_ORDER, 0, "how far sleeps and timeouts have moved")
{
    run_pair(sleep_past_timer, do_nothing);
    assert(time(NULL) > 0);
}

CASE(all_run_on_one_processor, EVERY_ORDER, 0, "threads on different processors")
{
    begin_search();
    assert(sched_getcpu() == 0);
}
