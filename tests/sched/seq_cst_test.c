/* The seq_cst order where litmus tests do not reach: in long executions, and in histories. */
#include <string.h>

#include "tests/sched/harness.h"

static int x, y, z, elsewhere, seen[2];
static int fences_between, stores_between;

/* ---- What the model forgets may hide an outcome, but must never invent one ---- */

static void pad(int *location)
{
    for (int i = 0; i < fences_between; i++)
        mt_sched_fence(SEQ_CST);
    for (int i = 0; i < stores_between; i++)
        mt_sched_store(location, 1, RELAXED);
}

static void store_then_load(void *index)
{
    int *own = index ? &x : &y;

    mt_sched_store(own, 1, RELAXED);
    pad(own);
    mt_sched_fence(SEQ_CST);
    seen[!index] = mt_sched_load(index ? &y : &x, RELAXED);
    pad(own);
}

static void store_buffering(void)
{
    x = y = 0;
    run_threads(store_then_load, store_then_load);
    mt_sched_assert(seen[0] || seen[1]);
}

TEST(fences_hold_however_much_comes_between)
{
    for (fences_between = 0; fences_between <= 300; fences_between += 150)
        for (stores_between = 0; stores_between <= 12; stores_between += 6)
            expect_pass(explore(store_buffering, "runs=300"));
}

THREAD(store_and_tell)
{
    mt_sched_store(&x, 1, SEQ_CST);
    for (int i = 0; i < stores_between; i++)
        mt_sched_store(&elsewhere, i, SEQ_CST);
    mt_sched_store(&y, 1, RELAXED);
}

THREAD(hear_and_load)
{
    mt_sched_assert(!mt_sched_load(&y, RELAXED) || mt_sched_load(&x, SEQ_CST));
}

static void relaxed_flag(void)
{
    x = y = 0;
    run_threads(store_and_tell, hear_and_load);
}

TEST(a_search_says_when_the_order_was_forgotten)
{
    stores_between = 200;
    expect_failure(explore(relaxed_flag, "strategy=exhaustive"), "\\(seq_cst, stale\\)");
    stores_between = 300;
    expect(explore(relaxed_flag, "strategy=exhaustive"), 0, "older than those that the memory");
}

THREAD(release_then_store)
{
    mt_sched_store(&x, 1, RELEASE);
    for (int i = 0; i < stores_between; i++)
        mt_sched_fetch_add(&x, 1, RELAXED);
    mt_sched_store(&x, 0, RELAXED);
}

static void long_sequence(void)
{
    x = 0;
    run_threads(release_then_store);
}

TEST(and_when_the_head_of_a_release_sequence_was)
{
    stores_between = 7;
    assert_null(strstr(explore(long_sequence, "runs=1")->output, "older"));
    stores_between = 8;
    expect(explore(long_sequence, "runs=1"), 0, "older than those that the memory");
}

/* ---- A history is judged by real time, so there the order keeps to it ---- */

static int finished;

THREAD(write_as_operation)
{
    mt_sched_invoke(NULL, "write");
    mt_sched_store(&x, 1, SEQ_CST);
    mt_sched_store(&z, 1, RELAXED);
    mt_sched_respond("%s", "");
    finished = 1;
}

THREAD(read_as_operation)
{
    mt_sched_invoke(NULL, "read");

    int follows = finished;
    mt_sched_assert(mt_sched_load(&x, SEQ_CST) || !follows);
    mt_sched_respond("%s", "");
}

static void register_history(void)
{
    x = finished = 0;
    run_threads(write_as_operation, read_as_operation);
}

TEST(an_operation_follows_those_that_responded_before_it)
{
    expect_pass(explore(register_history, "strategy=exhaustive:reduce=0"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(fences_hold_however_much_comes_between),
        cmocka_unit_test(a_search_says_when_the_order_was_forgotten),
        cmocka_unit_test(and_when_the_head_of_a_release_sequence_was),
        cmocka_unit_test(an_operation_follows_those_that_responded_before_it),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
