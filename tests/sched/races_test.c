/* The race detector, and freed memory. */
#include <stdlib.h>

#include "tests/sched/harness.h"

static int data, flag, *block;
static struct mt_sched_mutex mutex, other_mutex;
static thread_function *first, *second, *third;
static int publish_order, consume_order;

static _Alignas(16) struct {
    union {
        uint64_t word;
        uint32_t half;
    };
    int flag;
} neighbours;

static void pair(void)
{
    data = flag = neighbours.flag = 0;
    neighbours.word = 0;
    mt_sched_name(&data, "data");
    block = malloc(sizeof *block);
    mt_sched_name(block, "block");
    run_threads(first, second, third);
}

static const struct run *search(thread_function *a, thread_function *b, thread_function *c)
{
    first = a;
    second = b;
    third = c;
    return explore(pair, "strategy=exhaustive");
}

THREAD(publish)
{
    mt_sched_write(&data, 1);
    mt_sched_store(&flag, 1, publish_order);
}

THREAD(consume)
{
    if (mt_sched_load(&flag, consume_order))
        mt_sched_assert(mt_sched_read(&data) == 1);
}

TEST(it_follows_each_access_s_own_order)
{
    static const int stores[] = {RELAXED, RELEASE, SEQ_CST}, loads[] = {RELAXED, ACQUIRE, SEQ_CST};

    for (int i = 0; i < 9; i++) {
        publish_order = stores[i / 3];
        consume_order = loads[i % 3];
        if (publish_order == RELAXED || consume_order == RELAXED)
            expect_failure(
                search(publish, consume, NULL),
                "data race: Nothing orders T1's plain write of data before T2's plain read");
        else
            expect_pass(search(publish, consume, NULL));
    }
}

THREAD(publish_by_fence)
{
    mt_sched_write(&data, 1);
    mt_sched_fence(RELEASE);
    mt_sched_store(&flag, 1, RELAXED);
}

THREAD(publish_before_writing)
{
    mt_sched_fence(SEQ_CST);
    mt_sched_write(&data, 1);
    mt_sched_store(&flag, 1, RELAXED);
}

THREAD(consume_by_fence)
{
    if (mt_sched_load(&flag, RELAXED)) {
        mt_sched_fence(ACQUIRE);
        mt_sched_assert(mt_sched_read(&data) == 1);
    }
}

TEST(fences_order_what_is_before_and_after_them)
{
    publish_order = RELEASE;
    consume_order = ACQUIRE;
    expect_pass(search(publish_by_fence, consume_by_fence, NULL));
    expect_pass(search(publish_by_fence, consume, NULL));
    expect_pass(search(publish, consume_by_fence, NULL));
    expect_failure(search(publish_before_writing, consume_by_fence, NULL), "data race");
}

THREAD(pass_on_by_update)
{
    int expected = 1;

    mt_sched_compare_exchange(&flag, &expected, 2, RELAXED, RELAXED);
}

THREAD(pass_on_by_store)
{
    if (mt_sched_load(&flag, RELAXED))
        mt_sched_store(&flag, 2, RELAXED);
}

TEST(a_release_sequence_goes_through_updates_and_not_through_others_stores)
{
    publish_order = RELEASE;
    consume_order = ACQUIRE;
    expect_pass(search(publish, pass_on_by_update, consume));
    expect_failure(search(publish, pass_on_by_store, consume), "data race");
}

THREAD(consume_by_failed_exchange)
{
    int expected = 7;

    mt_sched_compare_exchange(&flag, &expected, 8, ACQ_REL, consume_order);
    if (expected)
        mt_sched_assert(mt_sched_read(&data) == 1);
}

TEST(a_failed_compare_exchange_has_its_failure_order)
{
    publish_order = RELEASE;
    consume_order = ACQUIRE;
    expect_pass(search(publish, consume_by_failed_exchange, NULL));
    consume_order = RELAXED;
    expect_failure(search(publish, consume_by_failed_exchange, NULL), "data race");
}

THREAD(load_data)
{
    mt_sched_load(&data, ACQUIRE);
}

THREAD(write_data)
{
    mt_sched_write(&data, 2);
}

THREAD(read_data)
{
    mt_sched_assert(mt_sched_read(&data) == 0);
}

static void write_own_byte(void *index)
{
    mt_sched_write((char *)&data + (intptr_t)index, 1);
}

TEST(only_overlapping_accesses_with_a_write_race)
{
    expect_failure(search(write_data, load_data, NULL), "plain write.*acquire atomic read");
    expect_failure(search(write_data, write_own_byte, NULL), "plain write of data\\+1");
    expect_pass(search(read_data, read_data, load_data));
    expect_pass(search(write_own_byte, write_own_byte, write_own_byte));
}

static void add_under(struct mt_sched_mutex *lock)
{
    mt_sched_lock(lock);
    mt_sched_write(&data, mt_sched_read(&data) + 1);
    mt_sched_unlock(lock);
}

THREAD(add_under_mutex)
{
    add_under(&mutex);
}

THREAD(add_under_other_mutex)
{
    add_under(&other_mutex);
}

static void two_mutexes(void)
{
    data = 0;
    run_threads(add_under_mutex, add_under_other_mutex);
    mt_sched_assert(data == 2);
}

TEST(a_mutex_orders_only_its_own_holders)
{
    expect_pass(search(add_under_mutex, add_under_mutex, add_under_mutex));
    expect_failure(explore(two_mutexes, "runs=100"), "data race");
}

TEST(without_races_the_assertion_that_a_race_breaks_is_reached)
{
    expect_failure(explore(two_mutexes, "races=0:strategy=exhaustive"),
                   "assertion failed.*data == 2");

    struct run found = *explore(two_mutexes, "races=pass:strategy=exhaustive");
    expect_failure(&found, "assertion failed.*data == 2");
    expect_failure(explore(two_mutexes, "replay=%s", found.replay), "assertion failed");
}

THREAD(free_block)
{
    free(block);
}

THREAD(use_and_say_so)
{
    mt_sched_write(block, 1);
    mt_sched_store(&flag, 1, publish_order);
}

THREAD(free_when_told)
{
    while (!mt_sched_load(&flag, ACQUIRE))
        mt_sched_yield();
    free(block);
}

THREAD(load_block)
{
    mt_sched_load(block, RELAXED);
}

TEST(a_free_is_a_write_to_the_whole_block)
{
    publish_order = RELEASE;
    expect_pass(search(use_and_say_so, free_when_told, NULL));
    publish_order = RELAXED;
    expect_failure(search(use_and_say_so, free_when_told, NULL),
                   "plain write of block before T2's free");
}

static int *published;

THREAD(allocate_and_publish)
{
    mt_sched_store(&published, calloc(1, sizeof *published), publish_order);
}

THREAD(take_and_read)
{
    int *taken = mt_sched_load(&published, ACQUIRE);

    if (taken)
        mt_sched_assert(mt_sched_read(taken) == 0);
}

static void hand_over_a_block(void)
{
    published = NULL;
    run_threads(allocate_and_publish, take_and_read);
    free(published);
}

TEST(so_is_an_allocation)
{
    publish_order = RELEASE;
    expect_pass(explore(hand_over_a_block, "strategy=exhaustive"));
    publish_order = RELAXED;
    expect_failure(explore(hand_over_a_block, "strategy=exhaustive"),
                   "T1's allocation of .* before T2's plain read");
}

TEST(freed_memory_stays_freed)
{
    expect_failure(search(free_block, load_block, NULL),
                   "use after free: T2 uses block at races_test.c:[0-9]+, but T1 freed it");
    expect_failure(search(free_block, free_block, NULL),
                   "double free: T2 frees block, but T1 freed it");
}

THREAD(lock_in_block)
{
    mt_sched_lock((struct mt_sched_mutex *)block);
    mt_sched_unlock((struct mt_sched_mutex *)block);
}

TEST(the_order_of_a_use_and_a_free_is_not_taken_for_granted)
{
    expect_failure(search(lock_in_block, free_block, NULL), "T1's use of block before T2's free");
    first = load_block;
    expect_failure(explore(pair, "strategy=exhaustive:races=0"), "use after free");
}

THREAD(publish_and_store_again)
{
    publish(NULL);
    mt_sched_store(&flag, 3, RELAXED);
}

THREAD(pass_on_by_release)
{
    int expected = 1;

    mt_sched_compare_exchange(&flag, &expected, 2, RELEASE, RELAXED);
}

TEST(a_release_sequence_goes_through_its_own_thread_s_stores)
{
    publish_order = RELEASE;
    consume_order = ACQUIRE;
    expect_pass(search(publish_and_store_again, pass_on_by_release, consume));
}

THREAD(mix_sizes_and_publish)
{
    mt_sched_write(&data, 1);
    mt_sched_store(&neighbours.word, 0, RELEASE);
    mt_sched_store(&neighbours.half, 1, RELEASE);
    mt_sched_store(&neighbours.flag, 1, RELAXED);
}

THREAD(consume_word)
{
    if (mt_sched_load(&neighbours.word, ACQUIRE))
        mt_sched_assert(mt_sched_read(&data) == 1);
}

THREAD(consume_neighbour)
{
    if (mt_sched_load(&neighbours.flag, ACQUIRE))
        mt_sched_assert(mt_sched_read(&data) == 1);
}

TEST(atomics_of_mixed_sizes_order_each_other_and_not_their_neighbours)
{
    expect_pass(search(mix_sizes_and_publish, consume_word, NULL));
    expect_failure(search(mix_sizes_and_publish, consume_neighbour, NULL), "data race");
}

static void every_size(void)
{
    static struct {
        uint8_t one;
        int16_t two;
        uint32_t four;
        int64_t eight;
        const int *pointer;
    } x;
    int16_t expected = -1;

    x = (__typeof__(x)){255, -1, 6, -5, NULL};
    mt_sched_assert(mt_sched_fetch_add(&x.one, 1, RELAXED) == 255 && x.one == 0);
    mt_sched_assert(mt_sched_compare_exchange(&x.two, &expected, -2, SEQ_CST, RELAXED) &&
                    x.two == -2);
    mt_sched_assert(!mt_sched_compare_exchange(&x.two, &expected, 3, SEQ_CST, RELAXED) &&
                    expected == -2);
    mt_sched_assert(mt_sched_fetch_and(&x.four, 3, RELAXED) == 6 &&
                    mt_sched_fetch_or(&x.four, 9, RELAXED) == 2);
    mt_sched_assert(mt_sched_fetch_xor(&x.four, 1, RELAXED) == 11 && x.four == 10);
    mt_sched_assert(mt_sched_fetch_sub(&x.eight, INT64_C(1) << 40, RELAXED) == -5);
    mt_sched_assert(mt_sched_load(&x.eight, RELAXED) == -5 - (INT64_C(1) << 40));
    mt_sched_assert(!mt_sched_exchange(&x.pointer, &data, RELAXED) && x.pointer == &data);
}

TEST(atomics_of_every_size_compute_as_the_builtins_do)
{
    expect_pass(explore(every_size, "runs=1"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(it_follows_each_access_s_own_order),
        cmocka_unit_test(fences_order_what_is_before_and_after_them),
        cmocka_unit_test(a_release_sequence_goes_through_updates_and_not_through_others_stores),
        cmocka_unit_test(a_failed_compare_exchange_has_its_failure_order),
        cmocka_unit_test(only_overlapping_accesses_with_a_write_race),
        cmocka_unit_test(a_mutex_orders_only_its_own_holders),
        cmocka_unit_test(without_races_the_assertion_that_a_race_breaks_is_reached),
        cmocka_unit_test(a_free_is_a_write_to_the_whole_block),
        cmocka_unit_test(so_is_an_allocation),
        cmocka_unit_test(freed_memory_stays_freed),
        cmocka_unit_test(the_order_of_a_use_and_a_free_is_not_taken_for_granted),
        cmocka_unit_test(a_release_sequence_goes_through_its_own_thread_s_stores),
        cmocka_unit_test(atomics_of_mixed_sizes_order_each_other_and_not_their_neighbours),
        cmocka_unit_test(atomics_of_every_size_compute_as_the_builtins_do),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
