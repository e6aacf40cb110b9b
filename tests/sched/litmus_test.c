/* The memory model: the classic litmus tests, and then random programs against the axioms. */
#include "tests/sched/axioms.h"

enum {
    X,
    Y,
    Z
};

enum strength {
    ALL_RELAXED,
    ACQUIRE_RELEASE,
    ALL_SEQ_CST,
    NEVER
};

static struct litmus with_orders(struct litmus program, enum strength strength)
{
    static const int paired[] = {[LOAD] = ACQUIRE, [STORE] = RELEASE, [EXCHANGE] = ACQ_REL};

    for (unsigned thread = 0; thread < MOST_THREADS; thread++) {
        for (struct instruction *access = program.threads[thread]; access->verb; access++) {
            if (access->verb != FENCE && strength != ALL_RELAXED)
                access->order = strength == ALL_SEQ_CST ? SEQ_CST : paired[access->verb];
        }
    }
    return program;
}

/* Each strategy must show all that the axioms allow and no more. The weak outcome is among those
 * until the orders are as strong as forbidden_from. */
static void check(struct litmus shape, uint64_t weak, enum strength forbidden_from)
{
    static const char *const searches[] = {"strategy=exhaustive", "strategy=random:runs=30000",
                                           "strategy=pct:runs=30000"};
    static struct outcomes allowed;

    for (enum strength strength = ALL_RELAXED; strength <= ALL_SEQ_CST; strength++) {
        struct litmus program = with_orders(shape, strength);

        allowed_outcomes(&program, WITH_FORESIGHT, &allowed);
        assert_int_equal(outcomes_have(&allowed, weak), strength < forbidden_from);
        for (unsigned i = 0; i < sizeof searches / sizeof *searches; i++) {
            const struct outcomes *seen = litmus_outcomes(&program, searches[i]);

            expect_included(&program, &allowed, seen, "is forbidden");
            expect_included(&program, seen, &allowed, searches[i]);
        }
        assert_false(
            outcomes_have(litmus_outcomes(&program, "strategy=exhaustive:memory=sc"), weak));
    }
}

#define R(location) READ(location, RELAXED)
#define W(location, value) WRITE(location, value, RELAXED)
#define SWAP(location, value) UPDATE(location, value, RELAXED)
#define F(order) INSTRUCTION(FENCE, 0, order, 0)

TEST(store_buffering)
{
    check(PROGRAM({W(X, 1), R(Y)}, {W(Y, 1), R(X)}), 0x00110, ALL_SEQ_CST);
    check(PROGRAM({W(X, 1), F(ACQ_REL), R(Y)}, {W(Y, 1), F(ACQ_REL), R(X)}), 0x00110, ALL_SEQ_CST);
    check(PROGRAM({W(X, 1), F(SEQ_CST), R(Y)}, {W(Y, 1), F(SEQ_CST), R(X)}), 0x00110, ALL_RELAXED);
}

TEST(message_passing)
{
    check(PROGRAM({W(X, 1), W(Y, 1)}, {R(Y), R(X)}), 0x10110, ACQUIRE_RELEASE);
    check(PROGRAM({W(X, 1), F(RELEASE), W(Y, 1)}, {R(Y), R(X)}), 0x10110, ACQUIRE_RELEASE);
    check(PROGRAM({W(X, 1), F(RELEASE), W(Y, 1)}, {R(Y), F(ACQUIRE), R(X)}), 0x10110, ALL_RELAXED);
}

TEST(read_read_coherence)
{
    check(PROGRAM({W(X, 1)}, {R(X), R(X)}), 0x10100, ALL_RELAXED);
}

TEST(two_plus_two_writes)
{
    check(PROGRAM({W(X, 1), W(Y, 2)}, {W(Y, 1), W(X, 2)}), 0x110, ALL_SEQ_CST);
}

TEST(independent_reads_of_independent_writes)
{
    check(PROGRAM({W(X, 1)}, {W(Y, 1)}, {R(X), R(Y)}, {R(Y), R(X)}), 0x1010110, ALL_SEQ_CST);
}

TEST(exchanges_are_atomic)
{
    check(PROGRAM({SWAP(X, 1)}, {SWAP(X, 2)}), 0x00200, ALL_RELAXED);
}

/* To read 0 and yet come last, the exchange would have to straddle the store. */
TEST(an_exchange_never_straddles_a_store)
{
    check(PROGRAM({W(X, 1)}, {SWAP(X, 2)}), 0x0200, ALL_RELAXED);
}

/* The claim fails on the 1, and is then a relaxed load. */
TEST(a_failed_compare_exchange_reads_by_its_failure_order)
{
    struct litmus program = {
        .threads = {{WRITE(X, 1, SEQ_CST), WRITE(X, 2, SEQ_CST), READ(Y, SEQ_CST)},
                    {WRITE(Y, 1, SEQ_CST), INSTRUCTION(CLAIM, X, SEQ_CST, 3)}}};

    assert_true(outcomes_have(litmus_outcomes(&program, "strategy=exhaustive"), 0x01210));
}

/* C11 allows this when relaxed. RC11 does not, and it is what the model leaves out. */
TEST(load_buffering_is_left_out)
{
    check(PROGRAM({R(X), W(Y, 1)}, {R(Y), W(X, 1)}), 0x11110, ALL_RELAXED);
}

/* The search must find all that the axioms allow, and no more. */
static const struct outcomes *compare_with_axioms(const struct litmus *program)
{
    static struct outcomes allowed;
    const struct outcomes *seen = litmus_outcomes(program, "strategy=exhaustive:retries=9");

    allowed_outcomes(program, WITHOUT_FORESIGHT, &allowed);
    expect_included(program, seen, &allowed, "is missing");
    if (seen->count > allowed.count) {
        allowed_outcomes(program, WITH_FORESIGHT, &allowed);
        expect_included(program, &allowed, seen, "is forbidden");
    }
    return seen;
}

static bool reaches(struct litmus program, uint64_t outcome)
{
    return outcomes_have(compare_with_axioms(&program), outcome);
}

/* A relaxed flag puts the store before the load in time, but not in the seq_cst order. */
TEST(seq_cst_is_not_ordered_as_it_executes)
{
    assert_true(
        reaches(PROGRAM({WRITE(X, 1, SEQ_CST), W(Y, 1)}, {R(Y), READ(X, SEQ_CST)}), 0x10110));
    assert_true(
        reaches(PROGRAM({WRITE(X, 1, SEQ_CST), W(Y, 1)}, {R(Y), WRITE(X, 2, SEQ_CST)}), 0x1110));
    assert_true(
        reaches(PROGRAM({W(X, 1), F(SEQ_CST), R(Y)}, {W(Y, 1), W(Z, 1)}, {R(Z), READ(X, SEQ_CST)}),
                0x010111));
}

TEST(a_seq_cst_store_can_land_before_a_relaxed_one)
{
    assert_true(reaches(
        PROGRAM({R(X), READ(Y, SEQ_CST)}, {WRITE(Y, 1, SEQ_CST)}, {W(Y, 2), W(X, 1)}), 0x10120));
}

/* What POWER does, and what RC11 was made to allow. */
TEST(happens_before_is_not_always_in_the_seq_cst_order)
{
    assert_true(reaches(PROGRAM({WRITE(X, 1, SEQ_CST)}, {READ(X, ACQUIRE), READ(Y, SEQ_CST)},
                                {WRITE(Y, 1, SEQ_CST), READ(X, SEQ_CST)}),
                        0x100110));
    assert_false(reaches(PROGRAM({WRITE(X, 1, SEQ_CST), WRITE(Z, 1, RELEASE)},
                                 {READ(Z, ACQUIRE), READ(Y, SEQ_CST)},
                                 {WRITE(Y, 1, SEQ_CST), READ(X, SEQ_CST)}),
                         0x100111));
}

/* In each, the last thread reads X = 3 and then misses the store to Y, or cannot. */
TEST(a_store_continues_only_its_own_threads_release_sequence)
{
    assert_false(reaches(PROGRAM({W(Y, 1), WRITE(X, 1, RELEASE), W(X, 3)}, {UPDATE(X, 2, RELAXED)},
                                 {READ(X, ACQUIRE), R(Y)}),
                         0x130310));
    assert_true(reaches(PROGRAM({W(Y, 1), WRITE(X, 1, RELEASE)}, {UPDATE(X, 2, RELEASE), W(X, 3)},
                                {READ(X, ACQUIRE), R(Y)}),
                        0x130310));
}

/* The store of 2 executes after the store of 3, and lands before it. */
TEST(a_late_store_ends_a_release_sequence)
{
    assert_true(reaches(PROGRAM({W(Y, 1), WRITE(X, 1, RELEASE), W(X, 3), W(Z, 1)}, {R(Z), W(X, 2)},
                                {READ(X, ACQUIRE), R(Y)}),
                        0x130311));
}

TEST(random_programs_show_what_the_axioms_allow)
{
    struct dice dice = program_dice(0);

    for (unsigned i = 0; i < program_count(300); i++) {
        struct litmus program = random_litmus(&dice, 5 + i % 4, AWAIT);

        compare_with_axioms(&program);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(store_buffering),
        cmocka_unit_test(message_passing),
        cmocka_unit_test(read_read_coherence),
        cmocka_unit_test(two_plus_two_writes),
        cmocka_unit_test(independent_reads_of_independent_writes),
        cmocka_unit_test(exchanges_are_atomic),
        cmocka_unit_test(an_exchange_never_straddles_a_store),
        cmocka_unit_test(a_failed_compare_exchange_reads_by_its_failure_order),
        cmocka_unit_test(load_buffering_is_left_out),
        cmocka_unit_test(seq_cst_is_not_ordered_as_it_executes),
        cmocka_unit_test(a_seq_cst_store_can_land_before_a_relaxed_one),
        cmocka_unit_test(happens_before_is_not_always_in_the_seq_cst_order),
        cmocka_unit_test(a_store_continues_only_its_own_threads_release_sequence),
        cmocka_unit_test(a_late_store_ends_a_release_sequence),
        cmocka_unit_test(random_programs_show_what_the_axioms_allow),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
