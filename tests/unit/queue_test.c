/* mt_queue on one thread, and in each state that a stalled call can leave behind. */
#include <mt_queue.h>

#include "tests/cmocka.h"

static struct mt_queue queue, other;
static struct mt_queue_node a, b, c;

static int start_empty(void **state)
{
    (void)state;
    mt_queue_init(&queue);
    mt_queue_init(&other);
    mt_queue_node_init(&a);
    mt_queue_node_init(&b);
    mt_queue_node_init(&c);
    return 0;
}

static void assert_empty(struct mt_queue *q)
{
    assert_null(mt_queue_pop(q));
    assert_ptr_equal(q->tail_.is.node, &q->dummy_);
}

/* The first step of a call whose thread then stops for good. */
static void link_and_stall(struct mt_queue_node *last, struct mt_queue_node *next)
{
    assert_true(MT_QUEUE_SWING_(&last->next_, last->next_, next, __ATOMIC_SEQ_CST));
}

TEST(a_new_queue_is_empty)
{
    assert_empty(&queue);
}

TEST(nodes_leave_in_the_order_they_came)
{
    mt_queue_push(&queue, &a);
    mt_queue_push(&queue, &b);
    assert_ptr_equal(mt_queue_pop(&queue), &a);
    mt_queue_push(&queue, &c);
    mt_queue_push(&queue, &a);
    assert_ptr_equal(mt_queue_pop(&queue), &b);
    assert_ptr_equal(mt_queue_pop(&queue), &c);
    assert_ptr_equal(mt_queue_pop(&queue), &a);
    assert_empty(&queue);
}

TEST(a_popped_node_does_not_bring_its_successor_along)
{
    mt_queue_push(&queue, &a);
    mt_queue_push(&queue, &b);
    mt_queue_push(&other, mt_queue_pop(&queue));
    assert_ptr_equal(mt_queue_pop(&other), &a);
    assert_empty(&other);
    assert_ptr_equal(mt_queue_pop(&queue), &b);
}

TEST(the_only_node_is_really_out)
{
    mt_queue_push(&queue, &a);
    mt_queue_push(&other, mt_queue_pop(&queue));
    mt_queue_push(&other, &b);
    assert_empty(&queue);
    mt_queue_push(&queue, &c);
    assert_ptr_equal(mt_queue_pop(&other), &a);
    assert_ptr_equal(mt_queue_pop(&other), &b);
    assert_empty(&other);
    assert_ptr_equal(mt_queue_pop(&queue), &c);
}

TEST(a_stale_swing_fails_when_the_node_is_back_in_place)
{
    union mt_queue_link_ head, tail, end;

    mt_queue_push(&queue, &a);
    head = queue.dummy_.next_;
    tail = queue.tail_;
    end = a.next_;
    mt_queue_push(&other, mt_queue_pop(&queue));
    mt_queue_push(&queue, mt_queue_pop(&other));
    assert_false(MT_QUEUE_SWING_(&queue.dummy_.next_, head, &b, __ATOMIC_SEQ_CST));
    assert_false(MT_QUEUE_SWING_(&queue.tail_, tail, &b, __ATOMIC_SEQ_CST));
    assert_false(MT_QUEUE_SWING_(&a.next_, end, &b, __ATOMIC_SEQ_CST));
    assert_ptr_equal(mt_queue_pop(&queue), &a);
}

TEST(counts_may_wrap)
{
    queue.dummy_.next_.is.count = queue.tail_.is.count = a.next_.is.count = UINTPTR_MAX;
    mt_queue_push(&queue, &a);
    mt_queue_push(&queue, &b);
    assert_ptr_equal(mt_queue_pop(&queue), &a);
    assert_ptr_equal(mt_queue_pop(&queue), &b);
    assert_empty(&queue);
}

TEST(pop_finishes_a_stalled_push_to_an_empty_queue)
{
    link_and_stall(&queue.dummy_, &a);
    assert_ptr_equal(mt_queue_pop(&queue), &a);
    assert_empty(&queue);
}

TEST(pop_moves_a_lagging_tail_off_its_node)
{
    mt_queue_push(&queue, &a);
    link_and_stall(&a, &b);
    assert_ptr_equal(mt_queue_pop(&queue), &a);
    assert_ptr_equal(queue.tail_.is.node, &b);
}

TEST(push_finishes_a_stalled_push)
{
    link_and_stall(&queue.dummy_, &a);
    mt_queue_push(&queue, &b);
    assert_ptr_equal(mt_queue_pop(&queue), &a);
    assert_ptr_equal(mt_queue_pop(&queue), &b);
}

TEST(push_puts_the_dummy_back_for_a_stalled_pop)
{
    mt_queue_push(&queue, &a);
    link_and_stall(&a, &queue.dummy_);
    assert_null(mt_queue_pop(&queue));
    mt_queue_push(&queue, &b);
    assert_ptr_equal(mt_queue_pop(&queue), &b);
    assert_empty(&queue);
}

TEST(push_finishes_a_half_reopened_queue)
{
    mt_queue_push(&queue, &a);
    link_and_stall(&a, &queue.dummy_);
    link_and_stall(&queue.dummy_, NULL);
    mt_queue_push(&queue, &b);
    assert_ptr_equal(mt_queue_pop(&queue), &b);
    assert_empty(&queue);
}

#define QUEUE_TEST(name) cmocka_unit_test_setup(name, start_empty)

int main(void)
{
    const struct CMUnitTest tests[] = {
        QUEUE_TEST(a_new_queue_is_empty),
        QUEUE_TEST(nodes_leave_in_the_order_they_came),
        QUEUE_TEST(a_popped_node_does_not_bring_its_successor_along),
        QUEUE_TEST(the_only_node_is_really_out),
        QUEUE_TEST(a_stale_swing_fails_when_the_node_is_back_in_place),
        QUEUE_TEST(counts_may_wrap),
        QUEUE_TEST(pop_finishes_a_stalled_push_to_an_empty_queue),
        QUEUE_TEST(pop_moves_a_lagging_tail_off_its_node),
        QUEUE_TEST(push_finishes_a_stalled_push),
        QUEUE_TEST(push_puts_the_dummy_back_for_a_stalled_pop),
        QUEUE_TEST(push_finishes_a_half_reopened_queue),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
