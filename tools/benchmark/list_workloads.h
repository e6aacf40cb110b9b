/* The workloads that need a list. Besides what queue_workloads.h asks for, a subject defines:
 *
 *     void unlink_node(node *);       void add_before(node *anchor, node *);
 *     uint64_t scan(void);            adds 1 to each item's visits, and returns how many it saw
 */
#ifndef TOOLS_BENCHMARK_LIST_WORKLOADS_H
#define TOOLS_BENCHMARK_LIST_WORKLOADS_H

#include "tools/benchmark/queue_workloads.h"

enum {
    SCATTERED = 64, /* items a thread, which its anchor follows */
};

static inline uint64_t scan(void);

static inline void set_up_scatter(int threads)
{
    make_items(threads * (SCATTERED + 1), true);
}

static inline uint64_t run_scatter(struct worker self)
{
    struct item *own = &items[(size_t)self.id * (SCATTERED + 1)];
    uint64_t rounds = 0, random = (uint64_t)self.id;

    for (; !time_is_up(); rounds++) {
        /* Taken in turn, it would always be the one beside the previous thread's anchor. */
        node *moved = &own[random_below(&random, SCATTERED)].link;

        CALL(self, unlink_node(moved));
        CALL(self, add_before(&own[SCATTERED].link, moved));
    }
    return 2 * rounds;
}

static inline void set_up_scan(int threads)
{
    (void)threads;
    make_items(1000, true);
}

static inline void set_up_long_scan(int threads)
{
    (void)threads;
    make_items(10000, true);
}

static inline uint64_t run_scan(struct worker self)
{
    uint64_t visited = 0;

    while (!time_is_up())
        CALL(self, visited += scan());
    return visited;
}

static inline const char *check_scan(uint64_t visited)
{
    for (int i = 0; i < item_count; i++) {
        if (items[i].visits * (uint64_t)item_count != visited)
            return "a visit was lost";
    }
    return check_items(visited);
}

/* clang-format off */
#define LIST_WORKLOADS                                     \
    QUEUE_WORKLOADS,                                       \
    {"scatter", set_up_scatter, run_scatter, check_items}, \
    {"scan", set_up_scan, run_scan, check_scan},           \
    {"long_scan", set_up_long_scan, run_scan, check_scan}
/* clang-format on */

#endif
