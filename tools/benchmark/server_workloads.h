/* Workloads shaped like a server's with one thread a core: a little private work, then a few calls.
 * Each counts its rounds. Besides what list_workloads.h asks for, a subject defines the type
 * `list`:
 *
 *     void init_list(list *);       node *pop_from(list *);
 *     bool try_push_to(list *, node *);      unless the node is in a list already
 */
#ifndef TOOLS_BENCHMARK_SERVER_WORKLOADS_H
#define TOOLS_BENCHMARK_SERVER_WORKLOADS_H

#include "tools/benchmark/list_workloads.h"

enum {
    OWN_ITEMS = 32,
    SWEEP_PERIOD = 1000,
    SHORT_LIST = 6,
};

static struct inbox {
    list tasks;
    int64_t balance; /* what its thread has added anywhere, less what it popped; set at the end */
} OWN_CACHE_LINE *inboxes;

static inline void set_up_wake(int threads)
{
    make_items(threads * OWN_ITEMS, false);
    inboxes = zeroed_lines((size_t)threads * sizeof(*inboxes));
    for (int i = 0; i < threads; i++)
        init_list(&inboxes[i].tasks);
}

static inline uint64_t run_wake(struct worker self)
{
    uint64_t rounds = 0, random = (uint64_t)self.id;
    int64_t balance = 0;

    for (; !time_is_up(); rounds++) {
        uint32_t task = random_below(&random, (uint32_t)self.threads * OWN_ITEMS);

        CALL(self, balance += try_push_to(&inboxes[task / OWN_ITEMS].tasks, &items[task].link));
        CALL(self, balance -= pop_from(&inboxes[self.id].tasks) != NULL);
        private_work(LITTLE_WORK);
    }
    inboxes[self.id].balance = balance;
    return rounds;
}

static inline const char *check_wake(uint64_t rounds)
{
    int64_t balance = 0;

    (void)rounds;
    for (struct inbox *inbox = inboxes; inbox < inboxes + item_count / OWN_ITEMS; inbox++) {
        balance += inbox->balance;
        while (pop_from(&inbox->tasks))
            balance--;
    }
    return balance ? "a task was lost or doubled" : NULL;
}

static inline void set_up_sweep(int threads)
{
    make_items(threads * OWN_ITEMS, true);
}

static inline uint64_t run_sweep(struct worker self)
{
    uint64_t rounds = 0, random = (uint64_t)self.id;

    for (; !time_is_up(); rounds++) {
        node *moved = &items[(size_t)self.id * OWN_ITEMS + random_below(&random, OWN_ITEMS)].link;

        CALL(self, unlink_node(moved));
        CALL(self, push(moved));
        if (rounds % SWEEP_PERIOD == SWEEP_PERIOD - 1)
            CALL(self, scan());
        private_work(LITTLE_WORK);
    }
    return rounds;
}

static inline void set_up_short(int threads)
{
    (void)threads;
    make_items(SHORT_LIST, true);
}

static inline uint64_t run_short(struct worker self)
{
    uint64_t rounds = 0;

    for (; !time_is_up(); rounds++) {
        CALL(self, scan());
        private_work(LITTLE_WORK);
    }
    return rounds;
}

static inline const char *check_short(uint64_t rounds)
{
    return check_scan(rounds * SHORT_LIST);
}

/* clang-format off */
#define SERVER_WORKLOADS                             \
    LIST_WORKLOADS,                                  \
    {"wake", set_up_wake, run_wake, check_wake},     \
    {"sweep", set_up_sweep, run_sweep, check_items}, \
    {"short", set_up_short, run_short, check_short}
/* clang-format on */

#endif
