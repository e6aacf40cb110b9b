/* The older names. */
#include <mt_list_legacy.h>

#include "picture.h"

TEST(cuts)
{
    LOCKS("H=A=B=", mt_list_cut_after(A), A, B, "H=A|B=");
    LOCKS("H=A=B=", mt_list_cut_before(A), H, A, "H|A=B=");
    LOCKS("H=A=B=", mt_list_cut_around(A), H, B, "H|A|B=");
    LOCKS("H=A=B=", MT_LIST_CUT_AFTER(A), A, B, "H=A|B=");
    LOCKS("H=A=B=", MT_LIST_CUT_BEFORE(A), H, A, "H|A=B=");
    LOCKS("H=A=B=", MT_LIST_CUT_AROUND(A), H, B, "H|A|B=");
}

TEST(reconnections)
{
    CHANGES("H=A=B=", mt_list_reconnect(mt_list_cut_after(A)), "H=A=B=");
    CHANGES("H=A=B=", mt_list_reconnect(mt_list_cut_around(A)), "H=B= A|");
    CHANGES("H=A=B=", mt_list_connect_elem(A, mt_list_cut_around(A)), "H=A=B=");
    CHANGES("H=A=B=", mt_list_connect_elem(X, mt_list_cut_before(B)), "H=A=X=B=");
    CHANGES("H|A|B=", MT_LIST_RECONNECT(ends_of(H, B)), "H=B= A|");
    CHANGES("H|A|B=", MT_LIST_CONNECT_ELEM(A, ends_of(H, B)), "H=A=B=");
}

TEST(the_safe_scan_is_the_locked_one)
{
    struct item *item;
    struct mt_list back;

    given("H=A=B=C=");
    MT_LIST_FOR_EACH_ENTRY_SAFE (item, H, link, back) {
        if (item->letter == 'B') {
            expect("H=A|B|C=");
            expect_ends(back, A, C);
            item = NULL;
        }
    }
    expect("H=A=C= B|");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cuts),
        cmocka_unit_test(reconnections),
        cmocka_unit_test(the_safe_scan_is_the_locked_one),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
