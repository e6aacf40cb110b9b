/* Shared scans, on one thread. */
#include "picture.h"

static struct mt_list_shared list = MT_LIST_SHARED_INIT(list);

static const char *letters(struct mt_list_shared *of)
{
    static char seen[LETTERS + 1];
    const struct item *item;
    int count = 0;

    MT_LIST_FOR_EACH_ENTRY_SHARED (item, of, link)
        seen[count++] = item->letter;
    assert_null(item);
    seen[count] = '\0';
    return seen;
}

static void given_abc(void)
{
    given("A= B= C= X=");
    mt_list_shared_init(&list);
    mt_list_shared_append(&list, A);
    mt_list_shared_append(&list, B);
    mt_list_shared_append(&list, C);
}

TEST(a_static_list_starts_empty)
{
    assert_string_equal(letters(&list), "");
}

TEST(a_scan_sees_each_change)
{
    given_abc();
    assert_string_equal(letters(&list), "ABC");
    assert_int_equal(mt_list_shared_delete(&list, B), 1);
    assert_int_equal(mt_list_shared_delete(&list, B), 0);
    assert_string_equal(letters(&list), "AC");

    struct mt_list *head = mt_list_begin_change(&list);
    assert_ptr_equal(mt_list_pop(head), A);
    mt_list_insert(head, X);
    mt_list_end_change(&list);
    assert_string_equal(letters(&list), "XC");
}

TEST(a_scan_locks_no_pointer)
{
    const struct item *item;

    given_abc();
    MT_LIST_FOR_EACH_ENTRY_SHARED (item, &list, link) {
        assert_ptr_equal(item->link.next->prev, &item->link);
        assert_ptr_equal(item->link.prev->next, &item->link);
    }
}

static struct item *find(char letter)
{
    struct item *item;

    MT_LIST_FOR_EACH_ENTRY_SHARED (item, &list, link)
        if (item->letter == letter)
            return item;
    return NULL;
}

/* A scan that had not left would hold the next change up for ever. */
TEST(every_way_out_of_a_scan_lets_changes_in)
{
    struct item *item;

    given_abc();
    assert_int_equal(mt_list_shared_delete(&list, &find('A')->link), 1);
    MT_LIST_FOR_EACH_ENTRY_SHARED (item, &list, link)
        break;
    assert_ptr_equal(item, ITEM('B'));
    assert_int_equal(mt_list_shared_delete(&list, B), 1);
    MT_LIST_FOR_EACH_ENTRY_SHARED (item, &list, link)
        goto out;
out:
    assert_int_equal(mt_list_shared_delete(&list, C), 1);
    assert_null(find('C'));
}

TEST(scans_of_different_lists_nest_and_evaluate_the_list_once)
{
    struct mt_list_shared lists[2], *next = lists;
    const struct item *item;
    int visits = 0;

    given_abc();
    mt_list_shared_init(&lists[0]);
    mt_list_shared_append(&lists[0], X);
    MT_LIST_FOR_EACH_ENTRY_SHARED (item, next++, link)
        visits += (int)strlen(letters(&list));
    assert_int_equal(visits, 3);
    assert_ptr_equal(next, lists + 1);
}

TEST(the_counts_wrap_round)
{
    given_abc();
    list.arrived_ = list.left_ = UINTPTR_MAX - 1;
    for (int i = 0; i < 2; i++) {
        mt_list_shared_delete(&list, C);
        mt_list_shared_append(&list, C);
        assert_string_equal(letters(&list), "ABC");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_static_list_starts_empty),
        cmocka_unit_test(a_scan_sees_each_change),
        cmocka_unit_test(a_scan_locks_no_pointer),
        cmocka_unit_test(every_way_out_of_a_scan_lets_changes_in),
        cmocka_unit_test(scans_of_different_lists_nest_and_evaluate_the_list_once),
        cmocka_unit_test(the_counts_wrap_round),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
