/* The reductions beyond the order of independent steps must lose no outcome either, on random
 * programs with spins, locks, exits, barriers and twins. A spin has no end, so the search that each
 * is compared with is bounded or sampled: it may find less, but never more. */
#include <string.h>

#include "tests/sched/litmus.h"

#define EXHAUSTIVE "strategy=exhaustive:runs=20000"

enum extras {
    NO_EXTRAS = 0,
    BARRIER = 1,
    TWINS = 2
};

static void compare(unsigned test, unsigned accesses, enum verb last_verb, unsigned extras,
                    const char *other)
{
    struct dice dice = program_dice(test);

    for (unsigned i = 0; i < program_count(20); i++) {
        static struct outcomes reduced;
        struct litmus program = random_litmus(&dice, accesses, last_verb);

        if (extras & TWINS)
            add_twins(&dice, &program);
        if (extras & BARRIER)
            add_barrier(&dice, &program);
        reduced = *litmus_outcomes(&program, "strategy=exhaustive:time=0:retries=4");

        const struct run *run = litmus_run(&program, other);
        assert_non_null(strstr(run->output, "no failure in"));
        expect_included(&program, &reduced, &run->outcomes, other);
    }
}

TEST(against_every_schedule)
{
    compare(1, 3, EXIT, NO_EXTRAS, EXHAUSTIVE ":reduce=0:retries=1");
    compare(2, 2, EXIT, BARRIER, EXHAUSTIVE ":reduce=0:retries=1");
    compare(3, 2, EXIT, TWINS, EXHAUSTIVE ":reduce=0:retries=1:preemptions=1");
}

TEST(against_random_schedules_of_longer_programs)
{
    compare(4, 7, EXIT, NO_EXTRAS, "strategy=random:runs=2000");
    compare(5, 6, EXIT, BARRIER, "strategy=random:runs=2000");
    compare(6, 3, EXIT, TWINS, "strategy=random:runs=2000");
    compare(7, 3, EXIT, BARRIER | TWINS, "strategy=random:runs=2000");
}

TEST(against_the_search_that_lacks_one)
{
    compare(8, 6, WEAK_CLAIM, NO_EXTRAS, EXHAUSTIVE ":reduce_cas=0");
    compare(9, 5, AWAIT_ANY, NO_EXTRAS, EXHAUSTIVE ":reduce_spins=0");
    compare(10, 5, EXIT, NO_EXTRAS, EXHAUSTIVE ":reduce_exit=0");
    compare(11, 5, EXIT, BARRIER, EXHAUSTIVE ":reduce_barriers=0");
    compare(12, 3, EXIT, TWINS, EXHAUSTIVE ":reduce_symmetry=0");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(against_every_schedule),
        cmocka_unit_test(against_random_schedules_of_longer_programs),
        cmocka_unit_test(against_the_search_that_lacks_one),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
