/* Shared scans on real threads. The sanitizers see a free, or a write, that a scan could meet. */
#include <mt_list.h>
#include <sched.h>

#include "tests/threads/crowd.h"

struct subscriber {
    struct mt_list link;
    long value;
};

static struct mt_list_shared list = MT_LIST_SHARED_INIT(list);

static struct subscriber *new_subscriber(long value)
{
    struct subscriber *subscriber = malloc(sizeof *subscriber);

    REQUIRE(subscriber);
    subscriber->value = value;
    return subscriber;
}

static long sum(void)
{
    const struct subscriber *subscriber;
    long total = 0;

    MT_LIST_FOR_EACH_ENTRY_SHARED (subscriber, &list, link)
        total += subscriber->value;
    return total;
}

/* Every change keeps the sum at 0, though it is not 0 in the middle of one. */
static void read_or_change(struct worker *self, int number)
{
    struct subscriber *one, *other;

    switch (pick(self, 4)) {
    case 0:
        one = new_subscriber(0);
        mt_list_shared_append(&list, &one->link);
        REQUIRE(sum() == 0);
        REQUIRE(mt_list_shared_delete(&list, &one->link));
        free(one);
        break;
    case 1:
        one = new_subscriber(number + 1);
        other = new_subscriber(-one->value);
        mt_list_insert(mt_list_begin_change(&list), &one->link);
        mt_list_append(&one->link, &other->link);
        mt_list_end_change(&list);
        REQUIRE(sum() == 0);
        mt_list_begin_change(&list);
        REQUIRE(mt_list_delete(&one->link));
        free(one);
        REQUIRE(mt_list_delete(&other->link));
        free(other);
        mt_list_end_change(&list);
        break;
    default:
        REQUIRE(sum() == 0);
    }
}

TEST(scans_see_whole_changes_and_no_freed_element)
{
    run_crowd(8000, read_or_change);
    assert_true(mt_list_isempty(mt_list_begin_change(&list)));
    mt_list_end_change(&list);
}

static pthread_barrier_t both_inside;

static void *meet_inside_a_scan(void *unused)
{
    const struct subscriber *subscriber;

    MT_LIST_FOR_EACH_ENTRY_SHARED (subscriber, &list, link)
        pthread_barrier_wait(&both_inside);
    return unused;
}

TEST(two_scans_are_at_one_element_together)
{
    struct subscriber only;
    pthread_t other;

    mt_list_shared_append(&list, &only.link);
    pthread_barrier_init(&both_inside, NULL, 2);
    assert_int_equal(pthread_create(&other, NULL, meet_inside_a_scan, NULL), 0);
    meet_inside_a_scan(NULL);
    pthread_join(other, NULL);
    assert_int_equal(mt_list_shared_delete(&list, &only.link), 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(scans_see_whole_changes_and_no_freed_element),
        cmocka_unit_test(two_scans_are_at_one_element_together),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
