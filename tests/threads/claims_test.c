/* Claims with the real waits. tests/exhaustive/list/turns.c checks the bound itself. */
#include <mt_list.h>
#include <sched.h>

#include "tests/threads/crowd.h"

static struct mt_list list, first, second;

static void given_two_elements(void)
{
    mt_list_init(&list);
    mt_list_append(&list, &first);
    mt_list_append(&list, &second);
}

static int is_claimed(struct mt_list *const *slot)
{
    return mt_list_covers_(__atomic_load_n(mt_list_place_of_(slot), __ATOMIC_RELAXED), slot);
}

static void until_claimed(struct mt_list *const *slot)
{
    while (!is_claimed(slot))
        usleep(100);
}

static void expect_no_claim_left(void)
{
    assert_false(mt_list_anyone_starves_());
    for (int place = 0; place < MT_LIST_PLACES_; place++)
        assert_int_equal(mt_list_claims_.places[place], 0);
}

static void *delete_second(void *unused)
{
    REQUIRE(mt_list_delete(&second));
    return unused;
}

/* Without its claim the sleeping waiter would hardly ever find the link free. It is sure to go
 * first only if it runs before the lease is up, so on a busy machine this may take a few rounds. */
TEST(a_starving_call_passes_a_thread_that_relocks_at_once)
{
    struct mt_list ends;
    pthread_t victim;
    int rounds = 0;

    given_two_elements();
    ends = mt_list_lock_prev(&list);
    assert_int_equal(pthread_create(&victim, NULL, delete_second, NULL), 0);
    for (; ends.prev == &second; rounds++) {
        until_claimed(&second.next);
        mt_list_unlock_link(ends);
        ends = mt_list_lock_prev(&list);
    }
    mt_list_unlock_link(ends);
    pthread_join(victim, NULL);
    assert_in_range(rounds, 1, 50);
    expect_no_claim_left();
}

/* The holder breaks the rule against waiting on a list that it holds part of, as an iterator of
 * one's own does. That ended well before there were claims, since the waiter held nothing. */
TEST(a_holder_gets_past_the_claims_of_a_call_that_waits_for_it)
{
    struct mt_list behind;
    pthread_t victim;

    given_two_elements();
    behind = mt_list_lock_next(&first);
    assert_int_equal(pthread_create(&victim, NULL, delete_second, NULL), 0);
    until_claimed(&second.prev);
    mt_list_unlock_link(mt_list_lock_next(&second));
    mt_list_unlock_link(behind);
    pthread_join(victim, NULL);
    assert_ptr_equal(first.next, &list);
    expect_no_claim_left();
}

/* As in the child of a fork. */
TEST(a_claim_whose_owner_is_gone_is_removed)
{
    struct mt_list_waiter_ gone = mt_list_new_waiter_(mt_list_ends_(NULL, NULL));

    given_two_elements();
    while (!gone.ticket)
        mt_list_wait_to_retry_(&gone);
    mt_list_claim_(&gone, &list.next);
    assert_true(is_claimed(&list.next));
    assert_ptr_equal(mt_list_pop(&list), &first);
    assert_false(is_claimed(&list.next));
    mt_list_end_wait_(&gone);
    expect_no_claim_left();
}

TEST(the_earlier_ticket_is_ahead_when_tickets_wrap_round)
{
    struct mt_list_waiter_ earlier = mt_list_new_waiter_(mt_list_ends_(NULL, NULL)),
                           later = earlier;

    earlier.ticket = -MT_LIST_TICKET_ | MT_LIST_ANY_TAG_;
    later.ticket = earlier.ticket + MT_LIST_TICKET_;
    assert_false(mt_list_gives_way_(&later, &list.next));
    assert_false(mt_list_gives_way_(&earlier, &list.next));
    later.takes = 0;
    assert_true(mt_list_gives_way_(&later, &list.next));
    mt_list_drop_claims_from_(&earlier, 0);
    expect_no_claim_left();
}

static long guarded;

/* Holds are long enough for the others to starve. */
static void hold_for_long(struct worker *self, int number)
{
    struct mt_list *element = pick(self, 2) ? &first : &second;
    struct mt_list ends = mt_list_lock_full(element); /* the two share a link */

    guarded++;
    self->touched++;
    if (number % 8 == 0)
        usleep(400);
    mt_list_unlock_full(element, ends);
}

TEST(a_starving_crowd_still_excludes_each_other)
{
    uintptr_t tickets = mt_list_claims_.tickets;

    given_two_elements();
    long holds = run_crowd(1600, hold_for_long).touched;
    assert_int_equal(guarded, holds);
    assert_int_not_equal(mt_list_claims_.tickets, tickets);
    expect_no_claim_left();
}

TEST(a_scan_passes_a_claim_only_for_an_earlier_one_on_its_own_link)
{
    static struct mt_list nodes[1000];
    struct mt_list *before = nodes, *item = nodes + 1;

    while (mt_list_place_of_(&item->next) == mt_list_place_of_(&before->next))
        item++;

    struct mt_list_waiter_ scan = mt_list_new_waiter_((struct mt_list){item, before});
    uintptr_t *ahead = mt_list_place_of_(&item->next), *behind = mt_list_place_of_(&before->next);

    *ahead = mt_list_with_tag_(5 * MT_LIST_TICKET_, (uintptr_t)&item->next);
    *behind = mt_list_with_tag_(6 * MT_LIST_TICKET_, (uintptr_t)&before->next);
    assert_true(mt_list_gives_way_(&scan, &item->next));
    *behind = mt_list_with_tag_(4 * MT_LIST_TICKET_, (uintptr_t)&before->next);
    assert_false(mt_list_gives_way_(&scan, &item->next));
    *ahead = *behind = 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_scan_passes_a_claim_only_for_an_earlier_one_on_its_own_link),
        cmocka_unit_test(a_starving_call_passes_a_thread_that_relocks_at_once),
        cmocka_unit_test(a_holder_gets_past_the_claims_of_a_call_that_waits_for_it),
        cmocka_unit_test(a_claim_whose_owner_is_gone_is_removed),
        cmocka_unit_test(the_earlier_ticket_is_ahead_when_tickets_wrap_round),
        cmocka_unit_test(a_starving_crowd_still_excludes_each_other),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
