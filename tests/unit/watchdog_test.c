/* Built into HAProxy, a stuck waiter never sleeps: the watchdog there counts CPU time. */
#define _GNU_SOURCE
#define _HAPROXY_LIST_T_H
struct mt_list {
    struct mt_list *next, *prev;
};

#include "picture.h"

#include <pthread.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

static long times_asleep(void)
{
    struct rusage usage;

    getrusage(RUSAGE_THREAD, &usage);
    return usage.ru_nvcsw;
}

static void *append_x(void *sleeps)
{
    long before = times_asleep();

    mt_list_append(H, X);
    *(long *)sleeps = times_asleep() - before;
    return NULL;
}

static long sleeps_of_a_stuck_waiter(void)
{
    struct timespec used = {0, 0};
    pthread_t waiter;
    clockid_t clock;
    long sleeps;

    given("H=A=");
    struct mt_list ends = mt_list_lock_prev(H);
    assert_int_equal(pthread_create(&waiter, NULL, append_x, &sleeps), 0);
    assert_int_equal(pthread_getcpuclockid(waiter, &clock), 0);
    while (used.tv_sec == 0 && used.tv_nsec < 20000000) {
        usleep(1000);
        assert_int_equal(clock_gettime(clock, &used), 0);
    }
    mt_list_unlock_link(ends);
    pthread_join(waiter, NULL);
    expect("H=A=X=");
    return sleeps;
}

TEST(a_stuck_waiter_keeps_using_cpu_time)
{
    /* An emulator blocks threads while it translates code that has not run before. */
    sleeps_of_a_stuck_waiter();

    long sleeps = sleeps_of_a_stuck_waiter();
    assert_in_range(sleeps, 0, 20); /* a page fault may block; naps would be hundreds */
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_stuck_waiter_keeps_using_cpu_time)};

    return cmocka_run_group_tests(tests, NULL, NULL);
}
