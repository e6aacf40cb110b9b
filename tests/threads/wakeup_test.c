/* Wake-up code sets a flag and then makes a call that may find nothing to do. If it does find
 * nothing, a thread that changes the list after it must see the flag. */
#include <mt_list.h>
#include <stdatomic.h>

#include "crowd.h"

/* Both threads run through an array of fresh trials, and meet before each batch. A meeting for
 * each trial would take too long on a busy machine. */
enum {
    BATCHES = 200,
    TRIALS = 256
};

static struct trial {
    _Alignas(64) struct mt_list head;
    struct mt_list element;
    _Alignas(64) atomic_int flag;
    _Alignas(64) int found_nothing;
    _Alignas(64) int saw_flag;
} trials[TRIALS];

struct race {
    int linked_at_first;
    int (*finds_nothing)(struct trial *);
    void (*change)(struct trial *);
};

static _Alignas(64) atomic_int arrivals;
static _Alignas(64) atomic_int changer_at;

static void until_at_least(atomic_int *counter, int value)
{
    for (int spins = 0; atomic_load_explicit(counter, memory_order_acquire) < value; spins++)
        if (spins > 10000)
            usleep(1);
}

static void meet(int *meetings)
{
    atomic_fetch_add(&arrivals, 1);
    until_at_least(&arrivals, 2 * ++*meetings);
}

static void *change_then_look(void *argument)
{
    const struct race *race = argument;

    for (int meetings = 0; meetings < 2 * BATCHES;) {
        meet(&meetings);
        for (struct trial *t = trials; t < trials + TRIALS; t++) {
            atomic_store_explicit(&changer_at, (int)(t - trials), memory_order_relaxed);
            race->change(t);
            t->saw_flag = atomic_load_explicit(&t->flag, memory_order_relaxed);
        }
        meet(&meetings);
    }
    return NULL;
}

static int lost_wakeups(struct race race)
{
    pthread_t other;
    int lost = 0;

    atomic_store(&arrivals, 0);
    REQUIRE(pthread_create(&other, NULL, change_then_look, &race) == 0);
    for (int meetings = 0; meetings < 2 * BATCHES;) {
        for (struct trial *t = trials; t < trials + TRIALS; t++) {
            atomic_store_explicit(&t->flag, 0, memory_order_relaxed);
            mt_list_init(&t->head);
            mt_list_init(&t->element);
            if (race.linked_at_first)
                mt_list_append(&t->head, &t->element);
        }
        atomic_store(&changer_at, 0);
        meet(&meetings);
        for (int i = 0; i < TRIALS; i++) {
            until_at_least(&changer_at, i - meetings / 2 % 4); /* stay close, by a varying margin */
            atomic_store_explicit(&trials[i].flag, 1, memory_order_relaxed);
            trials[i].found_nothing = race.finds_nothing(&trials[i]);
        }
        meet(&meetings);
        for (struct trial *t = trials; t < trials + TRIALS; t++)
            lost += t->found_nothing && !t->saw_flag;
    }
    pthread_join(other, NULL);
    return lost;
}

static int pop_fails(struct trial *t)
{
    return !mt_list_pop(&t->head);
}

static int delete_fails(struct trial *t)
{
    return !mt_list_delete(&t->element);
}

static int try_append_fails(struct trial *t)
{
    return !mt_list_try_append(&t->head, &t->element);
}

static void add(struct trial *t)
{
    REQUIRE(mt_list_try_append(&t->head, &t->element));
}

static void pop(struct trial *t)
{
    REQUIRE(mt_list_pop(&t->head));
}

TEST(an_empty_pop_is_a_barrier)
{
    assert_int_equal(lost_wakeups((struct race){0, pop_fails, add}), 0);
}

TEST(deleting_a_detached_element_is_a_barrier)
{
    assert_int_equal(lost_wakeups((struct race){0, delete_fails, add}), 0);
}

TEST(a_refused_try_append_is_a_barrier)
{
    assert_int_equal(lost_wakeups((struct race){1, try_append_fails, pop}), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_empty_pop_is_a_barrier),
        cmocka_unit_test(deleting_a_detached_element_is_a_barrier),
        cmocka_unit_test(a_refused_try_append_is_a_barrier),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
