/* The floor for one thread: as many exchanges as the list makes, and nothing else. */
#include "tools/benchmark/subjects/bare.h"
#include "tools/benchmark/round.h"

static inline __attribute__((always_inline)) uint64_t exchange(int exchanges, int operations,
                                                               bool work)
{
    atomic_uintptr_t words[EXCHANGES_TO_ADD + EXCHANGES_TO_REMOVE] = {0};
    uint64_t done = 0;

    __asm__ volatile("" : : "r"(words) : "memory"); /* or the compiler sees that they are private */
    for (; !time_is_up(); done += (uint64_t)operations) {
#pragma GCC unroll 6
        for (int i = 0; i < exchanges; i++)
            atomic_exchange(&words[i], 1);
        if (work)
            private_work(MUCH_WORK);
    }
    return done;
}

#define BARE_LOOP(name, ...)                 \
    static uint64_t name(struct worker self) \
    {                                        \
        (void)self;                          \
        return exchange(__VA_ARGS__);        \
    }

BARE_LOOP(move, EXCHANGES_TO_ADD + EXCHANGES_TO_REMOVE, 2, false)
BARE_LOOP(move_and_work, EXCHANGES_TO_ADD + EXCHANGES_TO_REMOVE, 2, true)
BARE_LOOP(visit, EXCHANGES_TO_VISIT, 1, false)
BARE_LOOP(poll_empty, EXCHANGES_TO_POLL, 1, false)

const struct workload workloads[] = {
    {.name = "queue", .run = move},      {.name = "work", .run = move_and_work},
    {.name = "scatter", .run = move},    {.name = "scan", .run = visit},
    {.name = "poll", .run = poll_empty}, {0},
};
