/* The strategies by themselves, with no fiber and no core: the threads here are lists of stores. */
#include <setjmp.h>
#include <stdlib.h>

#include "sched/strategy/strategies.h"
#include "tests/cmocka.h"

enum {
    THREADS = 3,
    STEPS_EACH = 2,
    STEPS = THREADS * STEPS_EACH,
    ORDERS = 90,         /* 6! / 2!^3 */
    UNBROKEN_ORDERS = 6, /* with no preemption */
    ORDER_LIMIT = 729    /* an order is a number of STEPS digits in base THREADS */
};

static struct result result;
static struct thread threads[THREADS];
static struct thread *const slots[THREADS] = {threads, threads + 1, threads + 2};
static char storage[4096], *variables = storage;
static unsigned abandon_at = STEPS; /* the step */
static jmp_buf rejected;

__attribute__((noreturn)) static void reject(enum failure_kind kind, const char *reason)
{
    (void)reason;
    longjmp(rejected, (int)kind);
}

/* Returns the order of the steps, or -1 if the strategy has no more. */
static int execute(struct strategy *strategy, uint64_t number, bool shares)
{
    struct view view = {.result = &result,
                        .threads = slots,
                        .thread_count = THREADS,
                        .live_count = THREADS,
                        .continuing = NO_THREAD,
                        .changes = &result.steps,
                        .reject = reject};
    unsigned taken[THREADS] = {0};
    int order = 0;

    mt_sched_arena_reset(NULL);
    result.steps = 0;
    for (unsigned id = 0; id < THREADS; id++) {
        threads[id] = (struct thread){.id = id,
                                      .pending = {.kind = STEP_STORE,
                                                  .size = 1,
                                                  .address = variables + (shares ? 0 : id),
                                                  .at = AT("here", 1)}};
        set_add(&view.runnable, id);
    }
    if (!strategy->begin(strategy, &view, number))
        return -1;
    while (result.steps < STEPS) {
        if (result.steps == abandon_at)
            return order;

        unsigned id = strategy->pick_thread(strategy, &view, &view.runnable);

        assert_true(id < THREADS && set_has(&view.runnable, id));
        order = order * THREADS + (int)id;
        threads[id].last_step = ++result.steps;
        threads[id].pending.at.line++;
        view.last = id;
        view.continuing = ++taken[id] < STEPS_EACH ? id : NO_THREAD;
        if (view.continuing == NO_THREAD)
            set_remove(&view.runnable, id);
    }
    if (strategy->end)
        strategy->end(strategy, &view);
    return order;
}

struct coverage {
    unsigned runs, orders;
};

static struct coverage cover(struct strategy *strategy, unsigned most_runs, bool shares)
{
    struct coverage coverage = {0, 0};
    bool seen[ORDER_LIMIT] = {false};

    for (int order;
         coverage.runs < most_runs && (order = execute(strategy, coverage.runs, shares)) >= 0;
         coverage.runs++) {
        coverage.orders += !seen[order];
        seen[order] = true;
    }
    strategy_free(strategy);
    return coverage;
}

static struct strategy *exhaustive(uint32_t preemptions)
{
    return mt_sched_exhaustive_strategy(
        &(struct exhaustive_bounds){.preemptions = preemptions, .reduce = true});
}

TEST(the_samplers_reach_many_orders)
{
    assert_int_equal(cover(mt_sched_random_strategy(1), 20000, true).orders, ORDERS);
    assert_int_equal(cover(mt_sched_mixed_strategy(1), 20000, true).orders, ORDERS);
    assert_true(cover(mt_sched_pct_strategy(1), 20000, true).orders > UNBROKEN_ORDERS);
    assert_int_equal(cover(mt_sched_fair_strategy(), 10, true).orders, 1);
}

TEST(the_exhaustive_search_takes_each_order_that_matters_once)
{
    struct coverage shared = cover(exhaustive(UNBOUNDED), 1000, true);

    assert_int_equal(shared.orders, ORDERS);
    assert_int_equal(shared.runs, ORDERS);
    assert_int_equal(cover(exhaustive(UNBOUNDED), 1000, false).runs, 1);
    assert_int_equal(cover(exhaustive(0), 1000, true).orders, UNBROKEN_ORDERS);
}

TEST(the_same_number_repeats_an_execution)
{
    struct strategy *strategies[] = {exhaustive(UNBOUNDED), mt_sched_random_strategy(1)};

    for (size_t i = 0; i < sizeof strategies / sizeof(struct strategy *); i++) {
        for (uint64_t number = 0; number < 20; number++) {
            int order = execute(strategies[i], number, true);

            assert_int_equal(execute(strategies[i], number, true), order);
        }
        strategy_free(strategies[i]);
    }
}

/* The first is what the search would be with no mishap, and the second must keep to it. */
TEST(what_the_default_learns_depends_on_no_address_and_no_abandoned_execution)
{
    struct strategy *steady = mt_sched_mixed_strategy(1), *troubled = mt_sched_mixed_strategy(1);
    struct strategy *other = mt_sched_mixed_strategy(2);
    unsigned agreements = 0;

    for (uint64_t number = 0; number < 1500; number += 3) { /* as one job of three has them */
        variables = storage;

        int order = execute(steady, number, true);
        agreements += execute(other, number, true) == order;
        variables = storage + number;
        abandon_at = number / 3 % STEPS;
        execute(troubled, number, true);
        abandon_at = STEPS;
        assert_int_equal(execute(troubled, number, true), order);
    }
    assert_in_range(agreements, 0, 25); /* chance alone gives one in ORDERS, or a little more */
    strategy_free(steady);
    strategy_free(troubled);
    strategy_free(other);
}

TEST(a_replay_follows_its_turns_or_rejects_the_execution)
{
    static struct schedule schedule = {
        .turn_count = 2, .turns = {{.thread = 2, .steps = 1}, {.thread = 1, .steps = 2}}};
    struct strategy *replay =
        mt_sched_replay_strategy(&schedule, &(struct expectation){.steps = STEPS + 1});

    assert_int_equal(execute(replay, 0, true), strtol("211002", NULL, THREADS));
    schedule.turns[1].steps = 3;
    if (setjmp(rejected) != FAILURE_DIVERGED) {
        execute(replay, 0, true);
        fail();
    }
    strategy_free(replay);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_samplers_reach_many_orders),
        cmocka_unit_test(the_exhaustive_search_takes_each_order_that_matters_once),
        cmocka_unit_test(the_same_number_repeats_an_execution),
        cmocka_unit_test(what_the_default_learns_depends_on_no_address_and_no_abandoned_execution),
        cmocka_unit_test(a_replay_follows_its_turns_or_rejects_the_execution),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
