/* The workloads of a subscriber list. Besides what queue_workloads.h asks for, a subject defines:
 *
 *     uint64_t sum_visits(void);     a read-only scan
 *     void unlink_node(node *);      after which no reader is at the node
 *
 * and READER_THREAD(call), if it has to know of the threads that read.
 */
#ifndef TOOLS_BENCHMARK_READ_WORKLOADS_H
#define TOOLS_BENCHMARK_READ_WORKLOADS_H

#include "tools/benchmark/queue_workloads.h"

#ifndef READER_THREAD
#define READER_THREAD(call) call
#endif

enum {
    SUBSCRIBERS = 1000,
    CHANGE_PERIOD = 100,
};

static inline uint64_t sum_visits(void);

/* With a 1 in each, a sum is the number of nodes read. */
static inline void set_up_subscribers(int threads)
{
    make_items(threads > SUBSCRIBERS ? threads : SUBSCRIBERS, true);
    for (int i = 0; i < item_count; i++)
        items[i].visits = 1;
}

static inline uint64_t read_and_change(struct worker self, bool changes)
{
    uint64_t read = 0;

    for (uint64_t round = 1; !time_is_up(); round++) {
        CALL(self, read += sum_visits());
        if (changes && round % CHANGE_PERIOD == 0) {
            CALL(self, unlink_node(&items[self.id].link));
            CALL(self, push(&items[self.id].link));
        }
    }
    return read;
}

static inline uint64_t run_read(struct worker self)
{
    uint64_t read;

    READER_THREAD(read = read_and_change(self, false));
    return read;
}

static inline uint64_t run_notify(struct worker self)
{
    uint64_t read;

    READER_THREAD(read = read_and_change(self, true));
    return read;
}

static inline const char *check_read(uint64_t read)
{
    return read % (uint64_t)item_count ? "a scan missed an element" : check_items(read);
}

/* clang-format off */
#define READ_WORKLOADS                                  \
    {"read", set_up_subscribers, run_read, check_read}, \
    {"notify", set_up_subscribers, run_notify, check_items}
/* clang-format on */

#endif
