/* The exhaustive search: reduced, bounded or sharded, it must lose no outcome. */
#include <stdio.h>
#include <stdlib.h>

#include "tests/sched/litmus.h"

static void compare(const struct litmus *program, const char *options)
{
    static struct outcomes reduced;
    char text[128];

    snprintf(text, sizeof text, "strategy=exhaustive:retries=3:time=0:%s", options);
    reduced = *litmus_outcomes(program, text);
    snprintf(text, sizeof text, "strategy=exhaustive:retries=3:time=0:reduce=0:%s", options);

    const struct outcomes *unreduced = litmus_outcomes(program, text);
    expect_included(program, &reduced, unreduced, options);
    expect_included(program, unreduced, &reduced, "is missing without reduction");
}

static void compare_random_programs(unsigned test, unsigned accesses, enum verb last_verb,
                                    const char *options)
{
    struct dice dice = program_dice(test);

    for (unsigned i = 0; i < program_count(20); i++) {
        struct litmus program = random_litmus(&dice, accesses, last_verb);

        compare(&program, options);
    }
}

TEST(atomics_under_sequential_consistency)
{
    compare_random_programs(1, 5, WEAK_CLAIM, "memory=sc");
}

TEST(atomics_under_weak_memory)
{
    compare_random_programs(2, 4, WEAK_CLAIM, "memory=c11");
}

TEST(mutexes)
{
    compare_random_programs(3, 4, TRY_LOCKED, "memory=sc");
    compare_random_programs(4, 3, TRY_LOCKED, "memory=c11");
}

/* The last thread locks first only by way of an execution in which all others sleep or wait. */
TEST(a_blocked_step_races_even_where_the_path_is_redundant)
{
    struct litmus program =
        PROGRAM({WRITE(0, 1, RELAXED), WRITE(1, 2, SEQ_CST)}, {INSTRUCTION(LOCKED, 1, RELAXED, 3)},
                {INSTRUCTION(EXIT, 1, RELAXED, 0)}, {INSTRUCTION(LOCKED, 1, RELAXED, 5)});

    assert_true(outcomes_have(litmus_outcomes(&program, "strategy=exhaustive"), 0x40));
}

/* One twin reads 2 only if the other has met the second thread by then. */
TEST(twins_always_go_in_the_same_order)
{
    struct litmus program = PROGRAM({WRITE(0, 1, RELAXED), INSTRUCTION(MEET, 0, RELAXED, 1)},
                                    {INSTRUCTION(MEET, 0, RELAXED, 1), WRITE(0, 2, SEQ_CST)},
                                    {READ(0, RELAXED), INSTRUCTION(MEET, 0, RELAXED, 0)},
                                    {READ(0, RELAXED), INSTRUCTION(MEET, 0, RELAXED, 0)});

    program.quorum = program.first_twin = 2;
    assert_true(outcomes_have(litmus_outcomes(&program, "strategy=exhaustive"), 0x111020200));
}

TEST(under_a_preemption_bound)
{
    compare_random_programs(5, 8, TRY_LOCKED, "memory=sc:preemptions=0");
    compare_random_programs(6, 8, TRY_LOCKED, "memory=sc:preemptions=1");
    compare_random_programs(7, 6, TRY_LOCKED, "memory=sc:preemptions=2");
    compare_random_programs(8, 6, TRY_LOCKED, "memory=c11:preemptions=1");
}

/* One thread runs after the other, and yet both loads may miss both stores. */
TEST(a_stale_read_costs_no_preemption)
{
    struct litmus program = {.threads = {{WRITE(0, 1, RELAXED), READ(1, RELAXED)},
                                         {WRITE(1, 1, RELAXED), READ(0, RELAXED)}}};

    assert_int_equal(litmus_outcomes(&program, "strategy=exhaustive:preemptions=0")->count, 3);
}

TEST(an_unrelated_load_hides_nothing)
{
    struct litmus program = {.threads = {{READ(0, SEQ_CST), WRITE(0, 1, SEQ_CST)},
                                         {READ(1, SEQ_CST), READ(0, SEQ_CST)},
                                         {READ(0, SEQ_CST)}}};

    assert_int_equal(litmus_outcomes(&program, "strategy=exhaustive")->count, 4);
    compare(&program, "memory=c11");
}

/* The third thread can read 4 only after the store of 1, which yet comes later in memory. */
TEST(a_store_that_arrived_out_of_order_can_be_read)
{
    struct litmus program = {.threads = {{WRITE(1, 1, RELAXED), WRITE(0, 5, RELAXED)},
                                         {READ(0, RELAXED), WRITE(1, 4, RELAXED)},
                                         {READ(1, RELAXED)}}};

    compare(&program, "memory=c11");
}

static int set_shard(unsigned index, unsigned count)
{
    char number[16];

    snprintf(number, sizeof number, "%u", index);
    setenv("TEST_SHARD_INDEX", number, 1);
    snprintf(number, sizeof number, "%u", count);
    return setenv("TEST_TOTAL_SHARDS", number, 1);
}

TEST(shards_share_the_work_and_lose_nothing)
{
    static struct outcomes whole, together;
    struct dice dice = program_dice(9);
    unsigned partial = 0;

    for (unsigned i = 0; i < program_count(12); i++) {
        struct litmus program = random_litmus(&dice, 7, TRY_LOCKED);
        const char *options =
            i % 2 ? "strategy=exhaustive:retries=9" : "strategy=exhaustive:retries=9:preemptions=2";

        whole = *litmus_outcomes(&program, options);
        together.count = 0;
        for (unsigned shard = 0; shard < 3; shard++) {
            set_shard(shard, 3);

            const struct outcomes *part = litmus_outcomes(&program, options);
            partial += part->count < whole.count;
            for (unsigned j = 0; j < part->count; j++)
                outcomes_add(&together, part->values[j]);
        }
        set_shard(0, 1);
        expect_included(&program, &together, &whole, "is in no shard");
    }
    assert_true(partial > 0);
}

/* ---- What it says of itself ---- */

static int counter;

THREAD(add_twice)
{
    mt_sched_fetch_add(&counter, 1, RELAXED);
    mt_sched_fetch_add(&counter, 1, RELAXED);
}

static void two_adders(void)
{
    counter = 0;
    run_threads(add_twice, add_twice);
}

THREAD(spin_for_counter)
{
    while (!mt_sched_load(&counter, RELAXED))
        continue;
}

static void spinner(void)
{
    counter = 0;
    run_threads(spin_for_counter, add_twice);
}

THREAD(add_for_long)
{
    for (int i = 0; i < 30000; i++)
        mt_sched_fetch_add(&counter, 1, RELAXED);
}

static void long_run(void)
{
    counter = 0;
    run_threads(add_for_long);
}

TEST(it_says_whether_it_was_complete)
{
    expect(explore(two_adders, "strategy=exhaustive"), 0, "in 6 executions.*complete: no bound");
    expect(explore(two_adders, "strategy=exhaustive:runs=6"), 0, "complete: no bound");
    expect(explore(two_adders, "strategy=exhaustive:preemptions=1"), 0,
           "cut by the bound preemptions=1");
    expect(explore(spinner, "strategy=exhaustive:reduce_spins=0"), 0, "cut by the bound retries=2");
    expect(explore(two_adders, "runs=5"), 0, "a sample.*not a proof");
}

/* What its stack holds settles a lap later in every other execution. */
THREAD(spin_over_junk)
{
    static unsigned executions;
    volatile unsigned junk = executions++ % 2 * 3;

    while (!mt_sched_load(&counter, RELAXED))
        junk -= junk > 0;
}

static void untidy_spinner(void)
{
    counter = 0;
    run_threads(spin_over_junk, add_twice, add_twice);
}

TEST(junk_on_a_stack_does_not_make_a_program_unrepeatable)
{
    expect_pass(explore(untidy_spinner, "strategy=exhaustive:reduce_spins=0"));
    expect_pass(explore(untidy_spinner, "strategy=exhaustive"));
}

TEST(a_search_cut_short_is_no_pass)
{
    expect_no_verdict(explore(two_adders, "strategy=exhaustive:runs=5"), "out of budget");
    expect_no_verdict(explore(long_run, "strategy=exhaustive"), "first 20000 steps only");
    expect_no_verdict(explore(long_run, "steps=1000"), "not over after 1000 steps");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(atomics_under_sequential_consistency),
        cmocka_unit_test(atomics_under_weak_memory),
        cmocka_unit_test(mutexes),
        cmocka_unit_test(a_blocked_step_races_even_where_the_path_is_redundant),
        cmocka_unit_test(twins_always_go_in_the_same_order),
        cmocka_unit_test(under_a_preemption_bound),
        cmocka_unit_test(a_stale_read_costs_no_preemption),
        cmocka_unit_test(an_unrelated_load_hides_nothing),
        cmocka_unit_test(a_store_that_arrived_out_of_order_can_be_read),
        cmocka_unit_test(shards_share_the_work_and_lose_nothing),
        cmocka_unit_test(it_says_whether_it_was_complete),
        cmocka_unit_test(junk_on_a_stack_does_not_make_a_program_unrepeatable),
        cmocka_unit_test(a_search_cut_short_is_no_pass),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
