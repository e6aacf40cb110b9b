/* The state before and after each call. */
#include "picture.h"

TEST(pictures_tell_states_apart)
{
    given("H=A|B> X=");
    assert_true(H->next == A && A->prev == H && B->next == H && X->next == X && X->prev == X);
    assert_true(A->next == MT_LIST_BUSY && B->prev == MT_LIST_BUSY && H->prev == MT_LIST_BUSY);
    assert_int_equal(first_difference("H=A|B> X="), 0);
    assert_int_equal(first_difference("H=A<B> X="), 'B');
    assert_int_equal(first_difference("H=A>B> X="), 'A');
    assert_int_equal(first_difference("H=A|B>"), 'X');
}

TEST(append_puts_before)
{
    CHANGES("H=", mt_list_append(H, X), "H=X=");
    CHANGES("H=A=B=", mt_list_append(H, X), "H=A=B=X=");
    CHANGES("H=A=B= X=", mt_list_append(B, X), "H=A=X=B=");
    CHANGES("H=A= X|", mt_list_append(A, X), "H=X=A=");
}

TEST(insert_puts_after)
{
    CHANGES("H=", mt_list_insert(H, X), "H=X=");
    CHANGES("H=A=B=", mt_list_insert(H, X), "H=X=A=B=");
    CHANGES("H=A=B= X=", mt_list_insert(A, X), "H=A=X=B=");
    CHANGES("H=A= X|", mt_list_insert(A, X), "H=A=X=");
}

TEST(try_adds_take_a_detached_element)
{
    RETURNS("H= X=", mt_list_try_append(H, X), 1, "H=X=");
    RETURNS("H=A=B= X=", mt_list_try_append(H, X), 1, "H=A=B=X=");
    RETURNS("H=A=B= X=", mt_list_try_append(B, X), 1, "H=A=X=B=");
    RETURNS("H= X=", mt_list_try_insert(H, X), 1, "H=X=");
    RETURNS("H=A=B= X=", mt_list_try_insert(H, X), 1, "H=X=A=B=");
    RETURNS("H=A=B= X=", mt_list_try_insert(A, X), 1, "H=A=X=B=");
}

TEST(try_adds_refuse_a_linked_element)
{
    static const char *const linked[] = {"H=X=", "H=X=A=", "H=A=X=", "H=A=X=B=", "H= Y=X="};

    for (size_t i = 0; i < sizeof(linked) / sizeof(*linked); i++) {
        RETURNS(linked[i], mt_list_try_append(H, X), 0, linked[i]);
        RETURNS(linked[i], mt_list_try_insert(H, X), 0, linked[i]);
    }
}

TEST(delete_detaches)
{
    RETURNS("H=A=B=C=", mt_list_delete(A), 1, "H=B=C= A=");
    RETURNS("H=A=B=C=", mt_list_delete(B), 1, "H=A=C= B=");
    RETURNS("H=A=B=C=", mt_list_delete(C), 1, "H=A=B= C=");
    RETURNS("H=A=", mt_list_delete(A), 1, "H= A=");
    RETURNS("A=", mt_list_delete(A), 0, "A=");
}

TEST(pop_takes_the_first)
{
    RETURNS("H=A=B=C=", mt_list_pop(H), A, "H=B=C= A=");
    RETURNS("H=A=", mt_list_pop(H), A, "H= A=");
    RETURNS("H=", mt_list_pop(H), NULL, "H=");
    RETURNS("H=A=B=", MT_LIST_POP(H, struct item *, link), ITEM('A'), "H=B= A=");
    RETURNS("H=", MT_LIST_POP(H, struct item *, link), NULL, "H=");
}

TEST(pop_locked_leaves_it_busy)
{
    RETURNS("H=A=B=", mt_list_pop_locked(H), A, "H=B= A|");
    RETURNS("H=A=", mt_list_pop_locked(H), A, "H= A|");
    RETURNS("H=", mt_list_pop_locked(H), NULL, "H=");
    RETURNS("H=A=B=", MT_LIST_POP_LOCKED(H, struct item *, link), ITEM('A'), "H=B= A|");
    RETURNS("H=", MT_LIST_POP_LOCKED(H, struct item *, link), NULL, "H=");
}

TEST(behead_takes_all)
{
    RETURNS("H=A=B=C=", mt_list_behead(H), A, "H= A=B=C.");
    RETURNS("H=A=B=", mt_list_behead(H), A, "H= A=B.");
    RETURNS("H=A=", mt_list_behead(H), A, "H= A.");
    RETURNS("H=", mt_list_behead(H), NULL, "H=");
}

TEST(a_link_is_locked_at_both_ends)
{
    LOCKS("H=A=B=", mt_list_lock_next(A), A, B, "H=A|B=");
    LOCKS("H=A=B=", mt_list_lock_next(B), B, H, "H=A=B|");
    LOCKS("H=", mt_list_lock_next(H), H, H, "H|");
    LOCKS("H=A=B=", mt_list_lock_prev(A), H, A, "H|A=B=");
    LOCKS("H=A=B=", mt_list_lock_prev(H), B, H, "H=A=B|");
    LOCKS("H=", mt_list_lock_prev(H), H, H, "H|");
}

TEST(try_lock_prev_never_waits)
{
    LOCKS("H=A=B=", mt_list_try_lock_prev(B), A, B, "H=A|B=");
    LOCKS("H=", mt_list_try_lock_prev(H), H, H, "H|");
    LOCKS("H=A|B=", mt_list_try_lock_prev(B), NULL, NULL, "H=A|B=");
    LOCKS("H=A<B=", mt_list_try_lock_prev(B), NULL, NULL, "H=A<B=");
    LOCKS("H=A>B=", mt_list_try_lock_prev(B), NULL, NULL, "H=A>B=");
}

TEST(an_element_is_locked_alone_or_with_its_links)
{
    LOCKS("H=A=B=C=", mt_list_lock_elem(B), A, C, "H=A>B<C=");
    LOCKS("X=", mt_list_lock_elem(X), X, X, "X|");
    LOCKS("H=A=B=C=", mt_list_lock_full(B), A, C, "H=A|B|C=");
    LOCKS("H=A=", mt_list_lock_full(A), H, H, "H|A|");
    LOCKS("X=", mt_list_lock_full(X), X, X, "X|");
}

TEST(unlock_link_joins_the_ends)
{
    CHANGES("H=A|B=", mt_list_unlock_link(ends_of(A, B)), "H=A=B=");
    CHANGES("H=A|B|C=", mt_list_unlock_link(ends_of(A, C)), "H=A=C= B|");
    CHANGES("H|A|", mt_list_unlock_link(ends_of(H, H)), "H= A|");
    CHANGES("H|", mt_list_unlock_link(ends_of(H, H)), "H=");
}

TEST(unlock_full_puts_the_element_between_the_ends)
{
    CHANGES("H=A|B|C=", mt_list_unlock_full(B, ends_of(A, C)), "H=A=B=C=");
    CHANGES("H=A>B<C=", mt_list_unlock_full(B, ends_of(A, C)), "H=A=B=C=");
    CHANGES("H=A|B= X|", mt_list_unlock_full(X, ends_of(A, B)), "H=A=X=B=");
    CHANGES("H|", mt_list_unlock_full(X, ends_of(H, H)), "H=X=");
    CHANGES("X|", mt_list_unlock_full(X, ends_of(X, X)), "X=");
}

TEST(unlock_elem_and_unlock_self_touch_only_the_element)
{
    CHANGES("H=A>B<C=", mt_list_unlock_elem(B, ends_of(A, C)), "H=A=B=C=");
    CHANGES("H=A|B|C=", mt_list_unlock_elem(B, ends_of(A, C)), "H=A<B>C=");
    CHANGES("X|", mt_list_unlock_elem(X, ends_of(X, X)), "X=");
    CHANGES("H=A|B|C=", mt_list_unlock_self(B), "H=A|C= B=");
}

TEST(the_iterators_calls_speak_of_the_neighbour)
{
    RETURNS("H=A=B=", _mt_list_lock_next(A), B, "H=A|B=");
    RETURNS("H=A=B=", _mt_list_lock_prev(A), H, "H|A=B=");
    CHANGES("H=A|B=", _mt_list_unlock_next(A, B), "H=A=B=");
    CHANGES("H|A=B=", _mt_list_unlock_prev(A, H), "H=A=B=");
}

TEST(peeks_change_nothing)
{
    RETURNS("H=A=B=", mt_list_peek_next(H), A, "H=A=B=");
    RETURNS("H=A=B=", mt_list_peek_prev(H), B, "H=A=B=");
    RETURNS("H=", mt_list_peek_next(H), H, "H=");
    RETURNS("H=", mt_list_peek_prev(H), H, "H=");
    RETURNS("H|A=B=", mt_list_peek_next(A), B, "H|A=B=");
}

TEST(a_chain_goes_in_whole)
{
    CHANGES("H= X=Y=Z=", mt_list_append_chain(H, X, Z), "H=X=Y=Z=");
    CHANGES("H=A=B= X=Y=Z=", mt_list_append_chain(H, X, Z), "H=A=B=X=Y=Z=");
    CHANGES("H=A=B= X=Y=", mt_list_append_chain(B, X, Y), "H=A=X=Y=B=");
    CHANGES("H= X=Y=Z=", mt_list_insert_chain(H, X, Z), "H=X=Y=Z=");
    CHANGES("H=A=B= X=Y=Z=", mt_list_insert_chain(H, X, Z), "H=X=Y=Z=A=B=");
    CHANGES("H=A=B= X=Y=", mt_list_insert_chain(A, X, Y), "H=A=X=Y=B=");
}

TEST(a_chain_locks_one_link_and_its_outer_pointers_are_ignored)
{
    CHANGES("H|A=B| X=Y|", mt_list_insert_chain(A, X, Y), "H|A=X=Y=B|");
    CHANGES("H|A=B| X=Y|", mt_list_append_chain(B, X, Y), "H|A=X=Y=B|");
    CHANGES("H=A=", mt_list_insert_chain(H, X, X), "H=X=A=");
    CHANGES("H=A=", mt_list_append_chain(H, X, X), "H=A=X=");
    CHANGES("H=A=", mt_list_insert_chain(H, NULL, NULL), "H=A=");
    CHANGES("H=A=", mt_list_append_chain(H, NULL, NULL), "H=A=");
}

TEST(a_chain_may_come_from_behead)
{
    given("H=A= Z=X=Y=");
    struct mt_list *first = mt_list_behead(Z);
    mt_list_append_chain(H, first, first->prev);
    expect("H=A=X=Y= Z=");
    first = mt_list_behead(H);
    mt_list_insert_chain(Z, first, first->prev);
    expect("H= Z=A=X=Y=");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pictures_tell_states_apart),
        cmocka_unit_test(append_puts_before),
        cmocka_unit_test(insert_puts_after),
        cmocka_unit_test(try_adds_take_a_detached_element),
        cmocka_unit_test(try_adds_refuse_a_linked_element),
        cmocka_unit_test(delete_detaches),
        cmocka_unit_test(pop_takes_the_first),
        cmocka_unit_test(pop_locked_leaves_it_busy),
        cmocka_unit_test(behead_takes_all),
        cmocka_unit_test(a_link_is_locked_at_both_ends),
        cmocka_unit_test(try_lock_prev_never_waits),
        cmocka_unit_test(an_element_is_locked_alone_or_with_its_links),
        cmocka_unit_test(unlock_link_joins_the_ends),
        cmocka_unit_test(unlock_full_puts_the_element_between_the_ends),
        cmocka_unit_test(unlock_elem_and_unlock_self_touch_only_the_element),
        cmocka_unit_test(the_iterators_calls_speak_of_the_neighbour),
        cmocka_unit_test(peeks_change_nothing),
        cmocka_unit_test(a_chain_goes_in_whole),
        cmocka_unit_test(a_chain_locks_one_link_and_its_outer_pointers_are_ignored),
        cmocka_unit_test(a_chain_may_come_from_behead),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
