/* What the benchmark's figures rest on: its checks, its histogram and its count of exchanges. */
#include "mt_list_detail/seam.h"

static int exchanges;

#undef MT_LIST_EXCHANGE_
#define MT_LIST_EXCHANGE_(slot, value, order) (exchanges++, __atomic_exchange_n(slot, value, order))

#include "tools/benchmark/subjects/no_shortcuts.h"

#include "tests/cmocka.h"
#include "tools/benchmark/subjects/bare.h"
#include "tools/benchmark/subjects/on_mt_list.h"

#define assert_exchanges(call, expected)       \
    do {                                       \
        exchanges = 0;                         \
        call;                                  \
        assert_int_equal(exchanges, expected); \
    } while (0)

static int three_items(void **state)
{
    (void)state;
    make_items(3, true);
    return 0;
}

static int free_items(void **state)
{
    (void)state;
    free(items);
    return 0;
}

TEST(the_bare_loop_makes_as_many_exchanges_as_the_list)
{
    assert_exchanges(scan(), (3 + 1) * EXCHANGES_TO_VISIT); /* the head counts once */
    assert_exchanges(pop(), EXCHANGES_TO_REMOVE);
    assert_exchanges(push(&items[0].link), EXCHANGES_TO_ADD);
    assert_exchanges(unlink_node(&items[0].link), EXCHANGES_TO_REMOVE);
}

TEST(without_shortcuts_an_empty_pop_locks_the_head)
{
    assert_null(check_items(0));
    assert_exchanges(pop(), 2);
}

TEST(a_lost_element_is_noticed)
{
    pop();
    assert_string_equal(check_items(0), "an element was lost");
}

TEST(an_element_both_held_and_queued_is_noticed)
{
    items[1].queued = false;
    assert_string_equal(check_items(0), "an element was doubled");
}

TEST(a_lost_visit_is_noticed)
{
    uint64_t visited = scan();

    items[1].visits--;
    assert_string_equal(check_scan(visited), "a visit was lost");
}

TEST(the_percentile_leaves_out_one_call_in_a_thousand)
{
    static struct latency latency;

    for (int i = 0; i < 999; i++)
        latency_add(&latency, 20);
    latency_add(&latency, 1000000);
    assert_int_equal(latency_p999(&latency), 20);
    latency_add(&latency, 5000);
    assert_in_range(latency_p999(&latency), 5000 - 5000 / LATENCY_STEPS, 5000);
    assert_int_equal(latency.worst, 1000000);
}

TEST(only_calls_of_over_a_millisecond_count_as_stalls)
{
    static struct latency latency;

    latency_add(&latency, STALL_NS);
    latency_add(&latency, 3000000);
    assert_int_equal(latency.stalled, 3000000);
}

TEST(a_lost_task_is_noticed)
{
    set_up_wake(1);
    assert_null(check_wake(0));
    inboxes[0].balance = 1;
    assert_string_equal(check_wake(0), "a task was lost or doubled");
    free(inboxes);
    free(items);
}

#define ON_THREE_ITEMS(name) cmocka_unit_test_setup_teardown(name, three_items, free_items)

int main(void)
{
    const struct CMUnitTest tests[] = {
        ON_THREE_ITEMS(the_bare_loop_makes_as_many_exchanges_as_the_list),
        ON_THREE_ITEMS(without_shortcuts_an_empty_pop_locks_the_head),
        ON_THREE_ITEMS(a_lost_element_is_noticed),
        ON_THREE_ITEMS(an_element_both_held_and_queued_is_noticed),
        ON_THREE_ITEMS(a_lost_visit_is_noticed),
        cmocka_unit_test(the_percentile_leaves_out_one_call_in_a_thousand),
        cmocka_unit_test(only_calls_of_over_a_millisecond_count_as_stalls),
        cmocka_unit_test(a_lost_task_is_noticed),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
