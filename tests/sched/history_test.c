/* The linearizability checker, on a counter. */
#include "tests/sched/harness.h"

static int counter, shown;
static thread_function *first, *second, *third;

static struct call {
    bool adds;
    int result;
} calls[4];

static bool counter_model(void *state, const struct mt_sched_operation *operation)
{
    const struct call *call = operation->details;
    int *value = state;

    if (call->result != *value)
        return false;
    *value += call->adds;
    return true;
}

static void play(void)
{
    int initial = 0;

    counter = shown = 0;
    run_threads(first, second, third);
    mt_sched_check_history(counter_model, &initial);
}

static const struct run *search(thread_function *a, thread_function *b, thread_function *c)
{
    first = a;
    second = b;
    third = c;
    return explore(play, "strategy=exhaustive");
}

static struct call *begin(bool adds)
{
    struct call *call = &calls[mt_sched_self()];

    call->adds = adds;
    mt_sched_invoke(call, "%s", adds ? "add" : "get");
    return call;
}

static void finish(struct call *call, int result)
{
    call->result = result;
    mt_sched_respond("%d", result);
}

THREAD(add)
{
    struct call *call = begin(true);

    finish(call, mt_sched_fetch_add(&counter, 1, SEQ_CST));
}

THREAD(get)
{
    struct call *call = begin(false);

    finish(call, mt_sched_load(&counter, SEQ_CST));
}

THREAD(add_in_two_steps)
{
    struct call *call = begin(true);
    int seen = mt_sched_load(&counter, SEQ_CST);

    mt_sched_store(&counter, seen + 1, SEQ_CST);
    finish(call, seen);
}

THREAD(add_and_show_later)
{
    add(NULL);
    mt_sched_store(&shown, 1, SEQ_CST);
}

THREAD(get_shown)
{
    struct call *call = begin(false);

    finish(call, mt_sched_load(&shown, SEQ_CST));
}

TEST(it_finds_the_order_that_fits)
{
    expect_pass(search(add, add, get));
}

TEST(it_fails_when_no_order_fits)
{
    expect_failure(search(add_in_two_steps, add_in_two_steps, NULL),
                   "not linearizable.*add -> 0.*add -> 0");
}

/* get, then add, would fit the model; but the add had ended before the get began. */
TEST(the_order_must_respect_real_time)
{
    expect_failure(search(get_shown, add_and_show_later, NULL),
                   "not linearizable.*add -> 0.*get -> 0");
}

THREAD(never_respond)
{
    begin(true);
}

THREAD(never_invoke)
{
    finish(calls, 0);
}

TEST(an_unbalanced_history_is_misuse)
{
    expect_failure(search(never_respond, NULL, NULL), "while an operation is running");
    expect_failure(search(never_invoke, NULL, NULL), "has invoked nothing");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_finds_the_order_that_fits),
        cmocka_unit_test(it_fails_when_no_order_fits),
        cmocka_unit_test(the_order_must_respect_real_time),
        cmocka_unit_test(an_unbalanced_history_is_misuse),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
