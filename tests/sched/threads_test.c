/* Fibers, crashes, limits, and scenarios that break the rules. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tests/sched/harness.h"

static int counter;
static thread_function *body;

static void twice(void)
{
    counter = 0;
    run_threads(body, body);
}

static const struct run *search(thread_function *function, const char *options)
{
    body = function;
    return explore(twice, "%s", options);
}

THREAD(keep_own_errno)
{
    mt_sched_assert(errno == 0);
    errno = 100 + mt_sched_self();
    mt_sched_yield();
    mt_sched_assert(errno == 100 + mt_sched_self());
}

TEST(each_thread_has_its_own_errno)
{
    expect_pass(search(keep_own_errno, "strategy=exhaustive"));
}

static int descend(int depth, const volatile char *above)
{
    volatile char frame[1000];

    frame[0] = above[0];
    return depth ? descend(depth - 1, frame) + frame[0] : 0;
}

THREAD(overflow)
{
    counter = descend(1 << 20, "");
}

/* Under AddressSanitizer this leaves poison, and fake frames, for the fiber's next thread. */
THREAD(use_the_stack)
{
    volatile char bytes[mt_sched_choose(200) + 1];

    bytes[0] = 0;
    mt_sched_yield();
    mt_sched_assert(descend((int)mt_sched_choose(100), bytes) == 0);
}

TEST(a_stack_overflow_is_called_that)
{
    expect_failure(search(overflow, "runs=1"),
                   "stack overflow: T[12] overflows its stack of 1024 KiB");
}

TEST(stacks_are_fit_for_reuse)
{
    expect_pass(search(use_the_stack, "runs=500"));
}

static bool lost_an_update(void)
{
    int seen = mt_sched_load(&counter, SEQ_CST);

    return mt_sched_exchange(&counter, seen + 1, SEQ_CST) != seen;
}

THREAD(abort_on_loss)
{
    if (lost_an_update()) {
        puts("last words");
        abort();
    }
}

THREAD(fault_on_loss)
{
    if (lost_an_update())
        raise(SIGSEGV);
}

THREAD(exit_on_loss)
{
    if (lost_an_update())
        _exit(0);
}

TEST(a_crash_is_shrunk_and_reported_like_any_failure)
{
    expect_failure(search(abort_on_loss, "runs=200"),
                   "fatal signal: T[12] aborts.* 1 preemption,.*output: last words");
    expect_failure(search(fault_on_loss, "runs=200"), "gets signal 11.* 1 preemption,");
    expect_failure(search(exit_on_loss, "runs=200"), "exited with status 0 in the middle");
}

THREAD(count)
{
    mt_sched_fetch_add(&counter, 1, RELAXED);
}

static int crowd_size;

static void crowd(void)
{
    counter = 0;
    for (int i = 0; i < crowd_size; i++)
        mt_sched_spawn(count, NULL);
    for (int i = 1; i <= crowd_size; i++)
        mt_sched_join(i);
    mt_sched_assert(mt_sched_load(&counter, RELAXED) == crowd_size);
}

TEST(there_are_256_threads)
{
    crowd_size = 255;
    expect_pass(explore(crowd, "runs=20"));
    crowd_size = 256;
    expect_no_verdict(explore(crowd, "runs=1"), "past the thread limit of 256");
}

static void fails_the_third_time(void)
{
    static int executions;

    mt_sched_assert(++executions < 3);
}

static void grows(void)
{
    static int executions;

    crowd_size = 2 + executions++ % 2;
    crowd();
}

TEST(state_left_by_an_earlier_execution_is_reported)
{
    expect_no_verdict(explore(fails_the_third_time, "runs=5"),
                      "not deterministic.*state left by an earlier");
    expect_no_verdict(explore(grows, "runs=5"), "not deterministic");
    expect_no_verdict(explore(grows, "strategy=exhaustive"), "not deterministic");
}

static void joins_nobody(void)
{
    mt_sched_join(5);
}

static void chooses_from_nothing(void)
{
    mt_sched_choose(0);
}

static void gives_a_bad_order(void)
{
    mt_sched_load(&counter, 17);
}

TEST(a_bad_call_is_named)
{
    expect_failure(explore(joins_nobody, "runs=1"), "joins thread 5 at threads_test.c");
    expect_failure(explore(chooses_from_nothing, "runs=1"), "mt_sched_choose\\(0\\)");
    expect_no_verdict(explore(gives_a_bad_order, "runs=1"), "17 is not a memory order");
}

TEST(a_bad_option_is_named)
{
    expect_no_verdict(explore(crowd, "stratgy=pct"), "no option \"stratgy\"");
    expect_no_verdict(explore(crowd, "strategy=best"),
                      "takes mixed.random.pct.exhaustive, not \"best\"");
    expect_no_verdict(explore(crowd, "runs=-1"), "runs= takes a whole number");
    expect_no_verdict(explore(crowd, "runs=99999999999999999999"), "runs= takes a whole number");
    expect_no_verdict(explore(crowd, "time=soon"), "time= takes SECONDS");
    expect_no_verdict(explore(crowd, "races"), "not of the form key=value");
    expect_no_verdict(explore(crowd, "out='a"), "never closed");
    expect_no_verdict(explore(crowd, "break=3"), "needs replay=");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_thread_has_its_own_errno),
        cmocka_unit_test(a_stack_overflow_is_called_that),
        cmocka_unit_test(stacks_are_fit_for_reuse),
        cmocka_unit_test(a_crash_is_shrunk_and_reported_like_any_failure),
        cmocka_unit_test(there_are_256_threads),
        cmocka_unit_test(state_left_by_an_earlier_execution_is_reported),
        cmocka_unit_test(a_bad_call_is_named),
        cmocka_unit_test(a_bad_option_is_named),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
