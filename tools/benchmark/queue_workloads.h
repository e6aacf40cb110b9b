/* The workloads that need only a FIFO. A subject first defines the type `node` and these, which
 * are compiled into the loops:
 *
 *     void init_shared(void);       void push(node *);
 *     void init_node(node *);       node *pop(void);
 */
#ifndef TOOLS_BENCHMARK_QUEUE_WORKLOADS_H
#define TOOLS_BENCHMARK_QUEUE_WORKLOADS_H

#include <sched.h>
#include <stdlib.h>
#include <string.h>

#include "tools/benchmark/round.h"

enum {
    BATCH = 256, /* items that one producer can have in flight */
};

struct item {
    node link; /* first, so that a node's address is its item's */
    uint64_t visits;
    atomic_bool queued; /* only feed keeps this up to date while it runs */
} OWN_CACHE_LINE;

static struct item *items;
static int item_count;

static inline void *zeroed_lines(size_t size)
{
    void *lines = aligned_alloc(64, size);

    if (!lines)
        abort();
    return memset(lines, 0, size);
}

static inline void make_items(int count, bool queued)
{
    item_count = count;
    items = zeroed_lines((size_t)count * sizeof(*items));
    init_shared();
    for (int i = 0; i < count; i++) {
        init_node(&items[i].link);
        items[i].queued = queued;
        if (queued)
            push(&items[i].link);
    }
}

/* Drains the structure, which must hold exactly the items that are marked as queued. */
static inline const char *check_items(uint64_t operations)
{
    (void)operations;
    for (struct item *item; (item = (struct item *)pop()) != NULL;) {
        if (!atomic_exchange(&item->queued, false))
            return "an element was doubled";
    }
    for (int i = 0; i < item_count; i++) {
        if (items[i].queued)
            return "an element was lost";
    }
    return NULL;
}

static inline void set_up_one_each(int threads)
{
    make_items(threads, false);
    for (int i = 0; i < threads; i++)
        items[i].queued = true; /* until a thread ends up holding it */
}

static inline __attribute__((always_inline)) uint64_t push_and_pop(struct worker self, bool work)
{
    node *held = &items[self.id].link;
    uint64_t calls = 0;

    while (!time_is_up()) {
        if (held) { /* not every subject is linearizable */
            CALL(self, push(held));
            calls += 2;
        }
        CALL(self, held = pop());
        if (work)
            private_work(MUCH_WORK);
    }
    if (held)
        ((struct item *)held)->queued = false;
    return calls;
}

static inline uint64_t run_queue(struct worker self)
{
    return push_and_pop(self, false);
}

static inline uint64_t run_work(struct worker self)
{
    return push_and_pop(self, true);
}

static inline uint64_t run_poll(struct worker self)
{
    uint64_t calls = 0;

    for (node *found = NULL; !found && !time_is_up(); calls++)
        CALL(self, found = pop());
    return calls;
}

static inline void set_up_batches(int threads)
{
    make_items(threads * BATCH, false);
}

static inline uint64_t produce(struct worker self, unsigned *next)
{
    uint64_t calls = 0;

    for (; calls < BATCH && !time_is_up(); calls++, ++*next) {
        struct item *item = &items[self.id * BATCH + (int)(*next % BATCH)];

        if (atomic_load_explicit(&item->queued, memory_order_acquire))
            break;
        atomic_store_explicit(&item->queued, true, memory_order_relaxed);
        CALL(self, push(&item->link));
    }
    return calls;
}

static inline uint64_t consume(struct worker self)
{
    uint64_t calls = 0;

    for (node *found; calls < BATCH && !time_is_up(); calls++) {
        CALL(self, found = pop());
        if (!found)
            break;
        atomic_store_explicit(&((struct item *)found)->queued, false, memory_order_release);
    }
    return calls;
}

/* Even threads produce and odd ones consume, yielding after each batch. A lone thread does both. */
static inline uint64_t run_feed(struct worker self)
{
    uint64_t calls = 0;
    unsigned next = 0;

    while (!time_is_up()) {
        calls += self.id % 2 ? consume(self) : produce(self, &next);
        if (self.threads == 1)
            calls += consume(self);
        else
            sched_yield();
    }
    return calls;
}

static inline void set_up_empty(int threads)
{
    make_items(threads, false);
}

/* clang-format off */
#define QUEUE_WORKLOADS                                 \
    {"queue", set_up_one_each, run_queue, check_items}, \
    {"work", set_up_one_each, run_work, check_items},   \
    {"poll", set_up_empty, run_poll, check_items},      \
    {"feed", set_up_batches, run_feed, check_items}
/* clang-format on */

#endif
