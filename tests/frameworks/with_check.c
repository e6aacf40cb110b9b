/* Check forks for each test. With an argument the second has a fault. */
#include <check.h>

#include "counter.h"

static bool planted;

START_TEST(counts)
{
    ck_assert_int_eq(count_to_two(planted && _i == 1), 2);

    /* Each assertion is logged for the runner, so some executions log more than others. */
    for (int i = count_to_two(true); i < 2; i++)
        ck_assert_int_eq(i, 1);
}
END_TEST

int main(int argc, char **argv)
{
    Suite *suite = suite_create("counter");
    TCase *cases = tcase_create("counts");

    (void)argv;
    planted = argc > 1;
    tcase_add_loop_test(cases, counts, 0, 3);
    tcase_set_timeout(cases, 600);
    suite_add_tcase(suite, cases);

    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_NORMAL);
    return srunner_ntests_failed(runner) != 0;
}
