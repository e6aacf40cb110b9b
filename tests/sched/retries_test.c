/* The exhaustive search of the list's retries must lose no outcome. These programs have calls that
 * can see another's failed attempt, which is all that such an attempt can change. */
#include <mt_list.h>
#include <stdio.h>

#include "sched/base/hash.h"
#include "tests/sched/litmus.h"

enum action {
    NOTHING,
    APPEND,
    POP,
    DELETE,
    TRY_INSERT,
    HOLD_LAST,
    TRY_HOLD_LAST, /* this and the rest never wait */
    IS_EMPTY,
    IS_LINKED,
    ACTIONS
};

enum {
    THREADS = 3,
    CALLS = 4
};

static struct {
    bool starts_linked;
    enum action actions[THREADS][CALLS + 1];
} program;

static struct mt_list head, shared, own[THREADS][CALLS];
static uint64_t results[THREADS];

static uint64_t number_of(const struct mt_list *node)
{
    const struct mt_list *others[] = {NULL, &head, &shared};

    for (unsigned i = 0; i < 3; i++)
        if (node == others[i])
            return i;
    return 3 + (uint64_t)(node - *own);
}

static uint64_t let_go(struct mt_list link)
{
    if (link.next)
        mt_list_unlock_link(link);
    return number_of(link.prev);
}

static uint64_t perform(enum action action, struct mt_list *element)
{
    switch (action) {
    case APPEND:
        mt_list_append(&head, element);
        return 0;
    case POP:
        return number_of(mt_list_pop(&head));
    case DELETE:
        return mt_list_delete(&shared);
    case TRY_INSERT:
        return mt_list_try_insert(&head, &shared);
    case HOLD_LAST:
        return let_go(mt_list_lock_prev(&head));
    case TRY_HOLD_LAST:
        return let_go(mt_list_try_lock_prev(&head));
    case IS_EMPTY:
        return mt_list_isempty(&head);
    default:
        return mt_list_inlist(&shared);
    }
}

static void run_thread(void *argument)
{
    uintptr_t index = (uintptr_t)argument;

    results[index] = 0;
    for (unsigned i = 0; program.actions[index][i]; i++)
        results[index] = results[index] << 4 | perform(program.actions[index][i], &own[index][i]);
}

static void run_program(void)
{
    uint64_t outcome = 0;

    mt_list_init(&head);
    mt_list_init(&shared);
    if (program.starts_linked)
        mt_list_append(&head, &shared);
    run_threads(run_thread, run_thread, program.actions[2][0] ? run_thread : NULL);
    for (unsigned i = 0; i < THREADS; i++)
        outcome = outcome << 16 | (program.actions[i][0] ? results[i] : 0);
    for (const struct mt_list *node = head.next; node != &head; node = node->next)
        outcome = hash_mix(outcome + 1, number_of(node));
    record_outcome(outcome);
}

static const struct run *search(const char *options)
{
    const struct run *run =
        explore(run_program, "strategy=exhaustive:time=0:memory=sc:%s", options);

    expect_pass(run);
    return run;
}

static void expect_nothing_lost(const char *reduced_options, const char *options)
{
    static struct outcomes reduced;

    reduced = search(reduced_options)->outcomes;
    if (outcomes_include(&reduced, &search(options)->outcomes))
        return;
    for (unsigned thread = 0; thread < THREADS; thread++)
        for (const enum action *each = program.actions[thread]; *each; each++)
            fprintf(stderr, "T%u: %d\n", thread + 1, *each);
    fail_msg("starts_linked=%d: %s finds more", program.starts_linked, options);
}

/* Two threads make one call each, and then the second, or a third, looks so many times. */
static void compare_random_programs(unsigned test, unsigned threads, unsigned looks,
                                    const char *options)
{
    struct dice dice = program_dice(test);

    for (unsigned i = 0; i < program_count(12); i++) {
        enum action *look = program.actions[threads - 1] + (threads == 2);

        memset(&program, 0, sizeof program);
        program.starts_linked = dice_below(&dice, 2);
        for (unsigned thread = 0; thread < 2; thread++)
            program.actions[thread][0] = APPEND + dice_below(&dice, TRY_HOLD_LAST);
        for (unsigned j = 0; j < looks; j++)
            look[j] = TRY_HOLD_LAST + dice_below(&dice, ACTIONS - TRY_HOLD_LAST);
        expect_nothing_lost("retries=3", options);
    }
}

TEST(against_no_reduction_at_all)
{
    compare_random_programs(1, 2, 2, "reduce=0:retries=2:preemptions=4");
    compare_random_programs(2, 3, 2, "reduce=0:retries=2:preemptions=2");
}

TEST(against_following_every_attempt)
{
    compare_random_programs(3, 2, 3, "reduce_retries=0:retries=3");
    compare_random_programs(4, 3, 2, "reduce_retries=0:retries=1");
}

/* T1 holds the head, and T2 takes the element, gives it back and waits. T3 sees that, sees the
 * element free, and sees it taken once more; so it needs an attempt that failed. */
TEST(an_attempt_that_is_seen_is_followed)
{
    program = (__typeof__(program)){false,
                                    {{HOLD_LAST}, {TRY_INSERT}, {IS_LINKED, IS_LINKED, IS_LINKED}}};
    assert_true(outcomes_have(&search("retries=1")->outcomes,
                              hash_mix((UINT64_C(1) << 32 | 1 << 16 | 0x101) + 1, 2)));
}

/* The pop fails on T1, and can try again between T3's two calls. */
TEST(a_retry_is_tried_whenever_it_has_a_chance)
{
    program = (__typeof__(program)){true, {{TRY_HOLD_LAST}, {POP}, {TRY_HOLD_LAST, TRY_HOLD_LAST}}};
    expect_nothing_lost("retries=3", "reduce=0:retries=2:preemptions=2");
}

TEST(calls_that_collide_need_no_bound)
{
    program = (__typeof__(program)){true, {{POP, APPEND}, {APPEND, DELETE}}};
    expect(search("retries=1000"), 0, "is complete");
    expect(search("reduce_retries=0"), 0, "cut by the bound retries=2");
    expect(search("memory=c11"), 0, "is complete.*does not cover: - a stale load");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(against_no_reduction_at_all),
        cmocka_unit_test(against_following_every_attempt),
        cmocka_unit_test(an_attempt_that_is_seen_is_followed),
        cmocka_unit_test(a_retry_is_tried_whenever_it_has_a_chance),
        cmocka_unit_test(calls_that_collide_need_no_bound),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
