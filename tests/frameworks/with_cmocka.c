/* With an argument it has a fault. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#include "counter.h"

static bool planted;

static void counts(void **state)
{
    (void)state;
    assert_int_equal(count_to_two(planted), 2);
}

int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(counts)};

    (void)argv;
    planted = argc > 1;
    return cmocka_run_group_tests(tests, NULL, NULL);
}
