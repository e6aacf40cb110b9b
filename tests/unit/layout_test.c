/* Callers overlay the node on ordinary ones and read its fields, with or without MT_LIST_DEBUG. */
#include <mt_list.h>

#include "tests/cmocka.h"

TEST(a_node_is_two_plain_pointers)
{
    struct mt_list node = MT_LIST_HEAD_INIT(node);

    assert_int_equal(sizeof(node), 2 * sizeof(void *));
    assert_int_equal(_Alignof(struct mt_list), _Alignof(void *));
    assert_int_equal(offsetof(struct mt_list, next), 0);
    assert_int_equal(offsetof(struct mt_list, prev), sizeof(void *));
    assert_true(_Generic(&node.next, struct mt_list * *: 1, default: 0));
    assert_true(_Generic(&node.prev, struct mt_list * *: 1, default: 0));
}

TEST(busy_is_the_pointer_one)
{
    assert_true(_Generic(MT_LIST_BUSY, struct mt_list *: 1, default: 0));
    assert_int_equal((uintptr_t)MT_LIST_BUSY, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_node_is_two_plain_pointers),
        cmocka_unit_test(busy_is_the_pointer_one),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
