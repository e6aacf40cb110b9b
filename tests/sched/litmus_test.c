/* The memory model: the classic litmus tests, and then random programs against the axioms. */
#include <stdlib.h>

#include "tests/sched/axioms.h"

enum {
    X,
    Y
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
        for (struct access *access = program.threads[thread]; access->verb; access++) {
            if (access->verb != FENCE && strength != ALL_RELAXED)
                access->order = strength == ALL_SEQ_CST ? SEQ_CST : paired[access->verb];
        }
    }
    return program;
}

static bool has(const struct outcomes *outcomes, uint64_t outcome)
{
    return outcomes_include(outcomes, &(struct outcomes){1, {outcome}});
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

        allowed_outcomes(&program, OWN_STORES_CONTINUE, &allowed);
        assert_int_equal(has(&allowed, weak), strength < forbidden_from);
        for (unsigned i = 0; i < sizeof searches / sizeof *searches; i++) {
            const struct outcomes *seen = litmus_outcomes(&program, searches[i]);

            expect_included(&program, &allowed, seen, "is forbidden");
            expect_included(&program, seen, &allowed, searches[i]);
        }
        assert_false(has(litmus_outcomes(&program, "strategy=exhaustive:memory=sc"), weak));
    }
}

#define R(location) {LOAD, location, RELAXED, 0}
#define W(location, value) {STORE, location, RELAXED, value}
#define SWAP(location, value) {EXCHANGE, location, RELAXED, value}
#define F(order) {FENCE, 0, order, 0}
#define PROGRAM(...) ((struct litmus){{__VA_ARGS__}})

TEST(store_buffering)
{
    check(PROGRAM({W(X, 1), R(Y)}, {W(Y, 1), R(X)}), 0x0011, ALL_SEQ_CST);
    check(PROGRAM({W(X, 1), F(ACQ_REL), R(Y)}, {W(Y, 1), F(ACQ_REL), R(X)}), 0x0011, ALL_SEQ_CST);
    check(PROGRAM({W(X, 1), F(SEQ_CST), R(Y)}, {W(Y, 1), F(SEQ_CST), R(X)}), 0x0011, ALL_RELAXED);
}

TEST(message_passing)
{
    check(PROGRAM({W(X, 1), W(Y, 1)}, {R(Y), R(X)}), 0x1011, ACQUIRE_RELEASE);
    check(PROGRAM({W(X, 1), F(RELEASE), W(Y, 1)}, {R(Y), R(X)}), 0x1011, ACQUIRE_RELEASE);
    check(PROGRAM({W(X, 1), F(RELEASE), W(Y, 1)}, {R(Y), F(ACQUIRE), R(X)}), 0x1011, ALL_RELAXED);
}

TEST(read_read_coherence)
{
    check(PROGRAM({W(X, 1)}, {R(X), R(X)}), 0x1010, ALL_RELAXED);
}

TEST(two_plus_two_writes)
{
    check(PROGRAM({W(X, 1), W(Y, 2)}, {W(Y, 1), W(X, 2)}), 0x11, ALL_SEQ_CST);
}

TEST(independent_reads_of_independent_writes)
{
    check(PROGRAM({W(X, 1)}, {W(Y, 1)}, {R(X), R(Y)}, {R(Y), R(X)}), 0x101011, ALL_SEQ_CST);
}

TEST(exchanges_are_atomic)
{
    check(PROGRAM({SWAP(X, 1)}, {SWAP(X, 2)}), 0x0020, ALL_RELAXED);
}

/* To read 0 and yet come last, the exchange would have to straddle the store. */
TEST(an_exchange_never_straddles_a_store)
{
    check(PROGRAM({W(X, 1)}, {SWAP(X, 2)}), 0x020, ALL_RELAXED);
}

/* The claim fails on the 1, and is then a relaxed load. */
TEST(a_failed_compare_exchange_reads_by_its_failure_order)
{
    struct litmus program = {
        {{{STORE, X, SEQ_CST, 1}, {STORE, X, SEQ_CST, 2}, {LOAD, Y, SEQ_CST, 0}},
         {{STORE, Y, SEQ_CST, 1}, {CLAIM, X, SEQ_CST, 3}}}};

    assert_true(has(litmus_outcomes(&program, "strategy=exhaustive"), 0x0121));
}

/* C11 allows this when relaxed. RC11 does not, and it is what the model leaves out. */
TEST(load_buffering_is_left_out)
{
    check(PROGRAM({R(X), W(Y, 1)}, {R(Y), W(X, 1)}), 0x1111, ALL_RELAXED);
}

static unsigned program_count(void)
{
    return (unsigned)strtoul(getenv("PROGRAMS") ?: "150", NULL, 10);
}

TEST(random_programs_show_nothing_forbidden)
{
    static struct outcomes allowed;
    struct dice dice = {.state = 1};

    for (unsigned i = 0; i < program_count(); i++) {
        struct litmus program = random_litmus(&dice, 5 + i % 3, FENCE, SEQ_CST);

        allowed_outcomes(&program, ONLY_UPDATES_CONTINUE, &allowed);
        expect_included(&program, &allowed,
                        litmus_outcomes(&program, "strategy=exhaustive:retries=9"), "is forbidden");
    }
}

/* Not with seq_cst: the model orders those as they execute, which can hide an outcome. */
TEST(random_programs_show_all_that_is_allowed)
{
    static struct outcomes allowed;
    struct dice dice = {.state = 2};

    for (unsigned i = 0; i < program_count(); i++) {
        struct litmus program = random_litmus(&dice, 5 + i % 3, FENCE, ACQ_REL);

        allowed_outcomes(&program, OWN_STORES_CONTINUE, &allowed);
        expect_included(&program, litmus_outcomes(&program, "strategy=exhaustive:retries=9"),
                        &allowed, "is missing");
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
        cmocka_unit_test(random_programs_show_nothing_forbidden),
        cmocka_unit_test(random_programs_show_all_that_is_allowed),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
