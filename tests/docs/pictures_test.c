/* The before and after pictures of docs/list.md are true. */
#include "tests/unit/picture.h"

TEST(each_row_of_the_tables_holds)
{
    int rows = 0;

#include "tests/docs/rows.inc"
    assert_true(rows >= 28);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_row_of_the_tables_holds),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
