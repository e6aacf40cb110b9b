/* mt_queue on more threads than cores. Payloads are plain, so TSan checks the queue's ordering. */
#include <mt_queue.h>

#include <pthread.h>
#include <sched.h>
#include <stdlib.h>

#include "tests/cmocka.h"

enum {
    THREADS = 8,
    PRODUCERS = THREADS / 2,
    ROUNDS = 20000,
};

struct item {
    struct mt_queue_node node; /* first, so that a node's address is its item's */
    long producer;
    long serial;
    long visits;
};

/* cmocka's asserts are for the main thread only, so workers count. */
struct worker {
    pthread_t thread;
    long id;
    long done;
    long faults;
};

static struct mt_queue queues[2];
static struct item *items;

static struct item *pop(struct mt_queue *queue)
{
    return (struct item *)mt_queue_pop(queue);
}

static void set_up(size_t count)
{
    mt_queue_init(&queues[0]);
    mt_queue_init(&queues[1]);
    items = (struct item *)calloc(count, sizeof(*items));
    assert_non_null(items);
    for (size_t i = 0; i < count; i++)
        mt_queue_node_init(&items[i].node);
}

/* Returns the sum of `done`. */
static long run_workers(void *(*body)(void *))
{
    struct worker workers[THREADS];
    long done = 0, faults = 0;

    for (long i = 0; i < THREADS; i++) {
        workers[i].id = i;
        workers[i].done = workers[i].faults = 0;
        assert_int_equal(pthread_create(&workers[i].thread, NULL, body, &workers[i]), 0);
    }
    for (long i = 0; i < THREADS; i++) {
        assert_int_equal(pthread_join(workers[i].thread, NULL), 0);
        done += workers[i].done;
        faults += workers[i].faults;
    }
    assert_int_equal(faults, 0);
    return done;
}

static void produce(const struct worker *self)
{
    for (long serial = 1; serial <= ROUNDS; serial++) {
        struct item *item = &items[self->id * ROUNDS + serial - 1];

        item->producer = self->id;
        item->serial = serial;
        mt_queue_push(&queues[0], &item->node);
    }
}

static void consume(struct worker *self)
{
    long latest[PRODUCERS] = {0};

    while (self->done < ROUNDS) {
        struct item *item = pop(&queues[0]);

        if (!item) {
            sched_yield();
            continue;
        }
        self->faults += item->serial <= latest[item->producer];
        latest[item->producer] = item->serial;
        item->visits++;
        self->done++;
    }
}

static void *produce_or_consume(void *arg)
{
    struct worker *self = (struct worker *)arg;

    if (self->id < PRODUCERS)
        produce(self);
    else
        consume(self);
    return NULL;
}

TEST(each_item_arrives_once_and_in_its_producers_order)
{
    const size_t count = (size_t)PRODUCERS * ROUNDS;

    set_up(count);
    run_workers(produce_or_consume);
    assert_null(pop(&queues[0]));
    for (size_t i = 0; i < count; i++)
        assert_int_equal(items[i].visits, 1);
    free(items);
}

static void *push_then_pop(void *arg)
{
    struct worker *self = (struct worker *)arg;
    struct item *item = &items[self->id];

    for (; item && self->done < ROUNDS; self->done++) {
        item->visits++;
        mt_queue_push(&queues[0], &item->node);
        item = pop(&queues[0]);
        self->faults += !item;
    }
    return NULL;
}

/* Every thread pushes before it pops, so no pop can find the queue empty. */
TEST(pop_never_says_empty_while_an_item_is_queued)
{
    set_up(THREADS);
    assert_int_equal(run_workers(push_then_pop), THREADS * ROUNDS);
    assert_null(pop(&queues[0]));
    free(items);
}

static void *move_between_queues(void *arg)
{
    struct worker *self = (struct worker *)arg;

    for (long round = self->id; round < ROUNDS; round++) {
        struct item *item = pop(&queues[round & 1]);

        if (item) {
            item->visits++;
            self->done++;
            mt_queue_push(&queues[round >> 1 & 1], &item->node);
        }
    }
    return NULL;
}

/* So few nodes keep coming back to the same places, which is what ABA needs. */
TEST(three_nodes_survive_reuse_across_two_queues)
{
    long moves, left = 0;

    set_up(3);
    for (int i = 0; i < 3; i++)
        mt_queue_push(&queues[i & 1], &items[i].node);
    moves = run_workers(move_between_queues);
    for (int i = 0; i < 2; i++) {
        for (struct item *item; left <= 3 && (item = pop(&queues[i])) != NULL; left++) {
            moves -= item->visits;
            item->visits = 0;
        }
    }
    assert_int_equal(left, 3);
    assert_int_equal(moves, 0);
    free(items);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_item_arrives_once_and_in_its_producers_order),
        cmocka_unit_test(pop_never_says_empty_while_an_item_is_queued),
        cmocka_unit_test(three_nodes_survive_reuse_across_two_queues),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
