/* The default wait. */
#define _GNU_SOURCE
#include "picture.h"

#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

static atomic_int waiter_id;
static int errno_after, appended;

static int waiter_is_asleep(void)
{
    char path[64], status = 0;

    snprintf(path, sizeof(path), "/proc/self/task/%d/stat", atomic_load(&waiter_id));
    FILE *file = fopen(path, "r");
    if (file) {
        if (fscanf(file, "%*s (%*[^)]) %c", &status) != 1)
            status = 0;
        fclose(file);
    }
    return status == 'S';
}

static void until_waiter_sleeps(void)
{
    for (int tries = 0; !waiter_is_asleep(); tries++) {
        assert_true(tries < 100000);
        usleep(100);
    }
}

static void *append_x(void *cancelled)
{
    if (cancelled)
        pthread_cancel(pthread_self());
    atomic_store(&waiter_id, gettid());
    errno = EDOM;
    mt_list_append(H, X);
    errno_after = errno;
    appended = 1;
    pthread_testcancel();
    return NULL;
}

static void on_signal(int number)
{
    (void)number;
}

/* Keeps a thread waiting, and interrupts its sleep again and again. Returns its exit value. */
static void *run_waiter(void *cancelled)
{
    struct sigaction action = {.sa_handler = on_signal};
    pthread_t waiter;
    void *result;

    sigaction(SIGUSR1, &action, NULL);
    given("H=A=");
    appended = 0;
    atomic_store(&waiter_id, 0);
    struct mt_list ends = mt_list_lock_prev(H);
    assert_int_equal(pthread_create(&waiter, NULL, append_x, cancelled), 0);
    for (int i = 0; i < 20; i++) {
        until_waiter_sleeps();
        pthread_kill(waiter, SIGUSR1);
    }
    mt_list_unlock_link(ends);
    pthread_join(waiter, &result);
    assert_true(appended);
    expect("H=A=X=");
    return result;
}

TEST(a_long_wait_sleeps_and_keeps_errno)
{
    assert_null(run_waiter(NULL));
    assert_int_equal(errno_after, EDOM);
}

TEST(a_pending_cancel_acts_only_after_the_call)
{
    assert_ptr_equal(run_waiter(&appended), PTHREAD_CANCELED);
}

/* Starts a real-time thread on one given CPU. Returns an error number. */
static int start_pinned(pthread_t *thread, int priority, void *(*body)(void *), void *argument)
{
    struct sched_param parameters = {.sched_priority = priority};
    pthread_attr_t attributes;
    cpu_set_t cpus;

    CPU_ZERO(&cpus);
    CPU_SET(sched_getcpu(), &cpus);
    pthread_attr_init(&attributes);
    pthread_attr_setaffinity_np(&attributes, sizeof(cpus), &cpus);
    pthread_attr_setinheritsched(&attributes, PTHREAD_EXPLICIT_SCHED);
    pthread_attr_setschedpolicy(&attributes, SCHED_FIFO);
    pthread_attr_setschedparam(&attributes, &parameters);
    int error = pthread_create(thread, &attributes, body, argument);
    pthread_attr_destroy(&attributes);
    return error;
}

/* The waiter preempts this thread at once, and a yield would never hand the CPU back. */
static void *hold_at_low_priority(void *error)
{
    struct mt_list ends = mt_list_lock_prev(H);
    pthread_t waiter;

    *(int *)error = start_pinned(&waiter, 2, append_x, NULL);
    mt_list_unlock_link(ends);
    if (!*(int *)error)
        pthread_join(waiter, NULL);
    return NULL;
}

TEST(a_holder_of_lower_priority_gets_to_run)
{
    pthread_t holder;
    int error = 0;

    given("H=A=");
    if (start_pinned(&holder, 1, hold_at_low_priority, &error) != 0)
        skip(); /* real-time priorities need a privilege */
    alarm(20);
    pthread_join(holder, NULL);
    alarm(0);
    if (error == EPERM)
        skip();
    expect("H=A=X=");
}

static void *draw(void *numbers)
{
    for (int i = 0; i < 4; i++)
        ((uint32_t *)numbers)[i] = mt_list_random_();
    return NULL;
}

TEST(each_thread_backs_off_differently)
{
    uint32_t numbers[2][4];
    pthread_t threads[2];

    for (int i = 0; i < 2; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, draw, numbers[i]), 0);
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    assert_memory_not_equal(numbers[0], numbers[1], sizeof(numbers[0]));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_long_wait_sleeps_and_keeps_errno),
        cmocka_unit_test(a_pending_cancel_acts_only_after_the_call),
        cmocka_unit_test(a_holder_of_lower_priority_gets_to_run),
        cmocka_unit_test(each_thread_backs_off_differently),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
