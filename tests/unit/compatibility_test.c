/* What code written for HAProxy's header relies on, besides the effect of each call. */
#define _HAPROXY_LIST_T_H
struct mt_list {
    struct mt_list *next;
    struct mt_list *prev;
};

#define NOINLINE

#include "picture.h"

#include <stdlib.h>

#define HAS_TYPE(expression, type) __builtin_types_compatible_p(__typeof__(expression), type)

TEST(heads_start_self_linked)
{
    static struct mt_list head = MT_LIST_HEAD_INIT(head);
    static struct item holder = {'h', MT_LIST_HEAD_INIT(holder.link)};

    expect_ends(head, &head, &head);
    expect_ends(holder.link, &holder.link, &holder.link);
    RETURNS("", mt_list_init(H), H, "H=");
}

TEST(isempty_and_inlist_look_at_next_and_never_wait)
{
    static const struct {
        const char *picture;
        long empty;
    } cases[] = {{"H=", 1}, {"H>", 1}, {"H=A=", 0}, {"H|", 0}, {"H<", 0}, {"H|A|", 0}, {"H.", 0}};
    const struct mt_list *head = H;

    for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
        RETURNS(cases[i].picture, mt_list_isempty(head), cases[i].empty, cases[i].picture);
        RETURNS(cases[i].picture, mt_list_inlist(head), !cases[i].empty, cases[i].picture);
    }
}

TEST(answers_are_long_and_ends_are_values)
{
    assert_true(HAS_TYPE(mt_list_isempty(H), long) && HAS_TYPE(mt_list_inlist(H), long));
    assert_true(HAS_TYPE(mt_list_try_append(H, X), long));
    assert_true(HAS_TYPE(mt_list_try_insert(H, X), long));
    assert_true(HAS_TYPE(mt_list_delete(X), long));
    assert_true(HAS_TYPE(mt_list_lock_full(X), struct mt_list));
}

TEST(members_may_be_nested_and_types_come_from_typeof)
{
    struct outer {
        long pad;
        struct item inner;
    } first, second, *p = NULL;
    struct mt_list head = MT_LIST_HEAD_INIT(head), back;
    int visits = 0;

    mt_list_append(&head, &first.inner.link);
    mt_list_append(&head, &second.inner.link);
    assert_ptr_equal(MT_LIST_ELEM(head.next, struct outer *, inner.link), &first);
    assert_ptr_equal(MT_LIST_NEXT(&first.inner.link, __typeof__(p), inner.link), &second);
    assert_ptr_equal(MT_LIST_PREV(&second.inner.link, const struct outer *, inner.link), &first);
    MT_LIST_FOR_EACH_ENTRY_LOCKED (p, &head, inner.link, back)
        assert_ptr_equal(p, visits++ ? &second : &first);
    assert_int_equal(visits, 2);
    assert_ptr_equal(MT_LIST_POP(&head, __typeof__(p), inner.link), &first);
    assert_ptr_equal(MT_LIST_POP_LOCKED(&head, __typeof__(p), inner.link), &second);
}

TEST(unlock_full_appends_a_locked_element)
{
    given("H=A= X=");
    (void)mt_list_lock_elem(X);
    mt_list_unlock_full(X, mt_list_lock_prev(H));
    expect("H=A=X=");
}

TEST(an_element_may_move_while_it_is_locked)
{
    struct mt_list *old = malloc(sizeof(*old));

    given("H=A=B=");
    mt_list_insert(A, old);
    struct mt_list ends = mt_list_lock_full(old);
    free(old);
    mt_list_unlock_full(X, ends);
    expect("H=A=X=B=");
}

TEST(upper_case_adds_and_removals)
{
    RETURNS("", MT_LIST_INIT(H), H, "H=");
    CHANGES("H=A=", MT_LIST_APPEND(H, X), "H=A=X=");
    CHANGES("H=A=", MT_LIST_INSERT(H, X), "H=X=A=");
    CHANGES("H=A= X=Y=", MT_LIST_APPEND_CHAIN(H, X, Y), "H=A=X=Y=");
    CHANGES("H=A= X=Y=", MT_LIST_INSERT_CHAIN(H, X, Y), "H=X=Y=A=");
    RETURNS("H=A= X=", MT_LIST_TRY_APPEND(H, X), 1, "H=A=X=");
    RETURNS("H=A= X=", MT_LIST_TRY_INSERT(H, X), 1, "H=X=A=");
    RETURNS("H=A=", MT_LIST_DELETE(A), 1, "H= A=");
    RETURNS("H=A=B=", MT_LIST_BEHEAD(H), A, "H= A=B.");
    RETURNS("H=", MT_LIST_ISEMPTY(H), 1, "H=");
    RETURNS("H=", MT_LIST_INLIST(H), 0, "H=");
    RETURNS("H=A=B=", MT_LIST_PEEK_NEXT(H), A, "H=A=B=");
    RETURNS("H=A=B=", MT_LIST_PEEK_PREV(H), B, "H=A=B=");
}

TEST(upper_case_locks)
{
    LOCKS("H=A=B=", MT_LIST_LOCK_NEXT(A), A, B, "H=A|B=");
    LOCKS("H=A=B=", MT_LIST_LOCK_PREV(A), H, A, "H|A=B=");
    LOCKS("H|A=B=", MT_LIST_TRY_LOCK_PREV(A), NULL, NULL, "H|A=B=");
    LOCKS("H=A=B=", MT_LIST_LOCK_ELEM(A), H, B, "H>A<B=");
    LOCKS("H=A=B=", MT_LIST_LOCK_FULL(A), H, B, "H|A|B=");
    CHANGES("H|A|B=", MT_LIST_UNLOCK_LINK(ends_of(H, B)), "H=B= A|");
    CHANGES("H|A|B=", MT_LIST_UNLOCK_FULL(A, ends_of(H, B)), "H=A=B=");
    CHANGES("H|A|B=", MT_LIST_UNLOCK_ELEM(A, ends_of(H, B)), "H<A>B=");
    CHANGES("H|A|B=", MT_LIST_UNLOCK_SELF(A), "H|B= A=");
    RETURNS("H=A=B=", _MT_LIST_LOCK_NEXT(A), B, "H=A|B=");
    RETURNS("H=A=B=", _MT_LIST_LOCK_PREV(A), H, "H|A=B=");
    CHANGES("H=A|B=", _MT_LIST_UNLOCK_NEXT(A, B), "H=A=B=");
    CHANGES("H|A=B=", _MT_LIST_UNLOCK_PREV(A, H), "H=A=B=");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(heads_start_self_linked),
        cmocka_unit_test(isempty_and_inlist_look_at_next_and_never_wait),
        cmocka_unit_test(answers_are_long_and_ends_are_values),
        cmocka_unit_test(members_may_be_nested_and_types_come_from_typeof),
        cmocka_unit_test(unlock_full_appends_a_locked_element),
        cmocka_unit_test(an_element_may_move_while_it_is_locked),
        cmocka_unit_test(upper_case_adds_and_removals),
        cmocka_unit_test(upper_case_locks),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
