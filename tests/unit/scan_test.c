/* The two iterators, and every way of leaving them. */
#include "picture.h"

#include <stdlib.h>

enum way_out {
    TO_THE_END,
    BY_BREAK,
    BY_RETURN,
    BY_GOTO
};

static char visited[LETTERS + 1];

/* Defines a function that scans H, removes the letters in `remove`, leaves at `stop` in the way
 * asked for, and returns the item. */
#define DEFINE_SCAN(name, ITERATOR)                                               \
    static struct item *name(const char *remove, char stop, enum way_out way_out) \
    {                                                                             \
        struct item *item;                                                        \
        struct mt_list back;                                                      \
                                                                                  \
        memset(visited, 0, sizeof(visited));                                      \
        ITERATOR(item, H, link, back)                                             \
        {                                                                         \
            char letter = visited[strlen(visited)] = item->letter;                \
                                                                                  \
            if (strchr(remove, letter)) {                                         \
                mt_list_unlock_self(&item->link);                                 \
                item = NULL;                                                      \
            }                                                                     \
            if (letter != stop)                                                   \
                continue;                                                         \
            if (way_out == BY_BREAK)                                              \
                break;                                                            \
            if (way_out == BY_RETURN)                                             \
                return item;                                                      \
            if (way_out == BY_GOTO)                                               \
                goto out;                                                         \
        }                                                                         \
    out:                                                                          \
        return item;                                                              \
    }

DEFINE_SCAN(scan_locked, MT_LIST_FOR_EACH_ENTRY_LOCKED)
DEFINE_SCAN(scan_unlocked, MT_LIST_FOR_EACH_ENTRY_UNLOCKED)

/* `last` is what item must be afterwards. */
static void check_both(const char *before, const char *remove, char stop, enum way_out way_out,
                       const char *visits, const struct item *last, const char *after)
{
    RETURNS(before, scan_locked(remove, stop, way_out), last, after);
    assert_string_equal(visited, visits);
    RETURNS(before, scan_unlocked(remove, stop, way_out), last, after);
    assert_string_equal(visited, visits);
}

TEST(each_element_is_visited_once_in_order)
{
    check_both("H=", "", 0, TO_THE_END, "", NULL, "H=");
    check_both("H=A=", "", 0, TO_THE_END, "A", NULL, "H=A=");
    check_both("H=C=A=B=", "", 0, TO_THE_END, "CAB", NULL, "H=C=A=B=");
}

TEST(any_subset_can_be_removed)
{
    static const char *const cases[][2] = {
        {"A", "H=B=C= A="},   {"B", "H=A=C= B="},   {"C", "H=A=B= C="},     {"AB", "H=C= A= B="},
        {"AC", "H=B= A= C="}, {"BC", "H=A= B= C="}, {"ABC", "H= A= B= C="},
    };

    for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++)
        check_both("H=A=B=C=", cases[i][0], 0, TO_THE_END, "ABC", NULL, cases[i][1]);
}

TEST(break_return_and_goto_unlock_and_keep_the_item)
{
    for (enum way_out way = BY_BREAK; way <= BY_GOTO; way++) {
        check_both("H=A=", "", 'A', way, "A", ITEM('A'), "H=A=");
        check_both("H=A=", "A", 'A', way, "A", NULL, "H= A=");
        check_both("H=A=B=C=", "", 'A', way, "A", ITEM('A'), "H=A=B=C=");
        check_both("H=A=B=C=", "", 'C', way, "ABC", ITEM('C'), "H=A=B=C=");
        check_both("H=A=B=C=", "A", 'B', way, "AB", ITEM('B'), "H=B=C= A=");
        check_both("H=A=B=C=", "B", 'B', way, "AB", NULL, "H=A=C= B=");
        check_both("H=A=B=C=", "BC", 'C', way, "ABC", NULL, "H=A= B= C=");
    }
}

TEST(the_locked_body_sees_two_cut_links)
{
    static const char *const during[] = {"H|A|B=C=", "H=A|B|C=", "H=A=B|C|"};
    struct item *item;
    struct mt_list back;

    given("H=A=B=C=");
    MT_LIST_FOR_EACH_ENTRY_LOCKED (item, H, link, back) {
        int i = item->letter - 'A';

        expect(during[i]);
        expect_ends(back, NODE("HAB"[i]), NODE("BCH"[i]));
    }
    expect("H=A=B=C=");
}

TEST(the_unlocked_body_sees_a_detached_element)
{
    static const char *const during[] = {"H|B=C= A=", "H=A|C= B=", "H=A=B| C="};
    struct item *item;
    struct mt_list back;

    given("H=A=B=C=");
    MT_LIST_FOR_EACH_ENTRY_UNLOCKED (item, H, link, back) {
        int i = item->letter - 'A';

        expect(during[i]);
        expect_ends(back, NODE("HAB"[i]), NODE("BCH"[i]));
    }
    expect("H=A=B=C=");
}

TEST(a_removed_element_is_left_as_the_body_saw_it)
{
    struct item *item;
    struct mt_list back;

    given("H=A=B= Z=X=Y=");
    MT_LIST_FOR_EACH_ENTRY_LOCKED (item, H, link, back)
        item = NULL;
    MT_LIST_FOR_EACH_ENTRY_UNLOCKED (item, Z, link, back)
        item = NULL;
    expect("H= A| B| Z= X= Y=");
}

TEST(a_removed_element_may_be_on_another_list_already)
{
    struct item *item;
    struct mt_list back;

    given("H=A=B=C= Z=");
    MT_LIST_FOR_EACH_ENTRY_LOCKED (item, H, link, back) {
        mt_list_insert(Z, &item->link);
        item = NULL;
    }
    expect("H= Z=C=B=A=");
    MT_LIST_FOR_EACH_ENTRY_UNLOCKED (item, Z, link, back) {
        assert_int_equal(mt_list_try_append(H, &item->link), 1);
        item = NULL;
    }
    expect("H=C=B=A= Z=");
}

/* The head is alone on the heap, so that the sanitizers see it if it is taken for an item. */
TEST(a_removed_element_may_be_freed)
{
    struct mt_list *head = mt_list_init(malloc(sizeof(*head))), back;
    struct item *item;
    int freed = 0;

    for (int i = 0; i < 4; i++)
        mt_list_append(head, &((struct item *)malloc(sizeof(*item)))->link);
    MT_LIST_FOR_EACH_ENTRY_LOCKED (item, head, link, back) {
        free(item);
        item = NULL;
        if (++freed == 2)
            break;
    }
    MT_LIST_FOR_EACH_ENTRY_UNLOCKED (item, head, link, back) {
        free(item);
        item = NULL;
        freed++;
    }
    assert_int_equal(freed, 4);
    expect_ends(*head, head, head);
    free(head);
}

TEST(scans_of_different_lists_nest)
{
    struct item *outer, *inner;
    struct mt_list outer_back, inner_back;
    char pairs[16] = "", *end = pairs;

    given("H=A=B=C= Z=X=Y=");
    MT_LIST_FOR_EACH_ENTRY_LOCKED (outer, H, link, outer_back) {
        MT_LIST_FOR_EACH_ENTRY_UNLOCKED (inner, Z, link, inner_back) {
            *end++ = outer->letter;
            *end++ = inner->letter;
            if (outer->letter == 'B')
                break;
            if (outer->letter == 'C')
                goto out_of_both;
        }
    }
out_of_both:
    assert_string_equal(pairs, "AXAYBXCX");
    expect("H=A=B=C= Z=X=Y=");
}

static int count_or_minus_one(int scan)
{
    struct item *item;
    struct mt_list back;
    int count = 0;

    if (scan == 1)
        MT_LIST_FOR_EACH_ENTRY_LOCKED (item, H, link, back)
            count++;
    else if (scan == 2)
        MT_LIST_FOR_EACH_ENTRY_UNLOCKED (item, H, link, back)
            count += 10;
    else
        count = -1;
    return count;
}

TEST(an_unbraced_scan_fits_under_if_and_else)
{
    RETURNS("H=A=B=", count_or_minus_one(0), -1, "H=A=B=");
    RETURNS("H=A=B=", count_or_minus_one(1), 2, "H=A=B=");
    RETURNS("H=A=B=", count_or_minus_one(2), 20, "H=A=B=");
    RETURNS("H=", count_or_minus_one(1), 0, "H=");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_element_is_visited_once_in_order),
        cmocka_unit_test(any_subset_can_be_removed),
        cmocka_unit_test(break_return_and_goto_unlock_and_keep_the_item),
        cmocka_unit_test(the_locked_body_sees_two_cut_links),
        cmocka_unit_test(the_unlocked_body_sees_a_detached_element),
        cmocka_unit_test(a_removed_element_is_left_as_the_body_saw_it),
        cmocka_unit_test(a_removed_element_may_be_on_another_list_already),
        cmocka_unit_test(a_removed_element_may_be_freed),
        cmocka_unit_test(scans_of_different_lists_nest),
        cmocka_unit_test(an_unbraced_scan_fits_under_if_and_else),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
