/* One round of the benchmark: one structure, one workload, a fixed time. Each file in subjects/ is
 * linked with round.c into a program that runs one round and prints one line. */
#ifndef TOOLS_BENCHMARK_ROUND_H
#define TOOLS_BENCHMARK_ROUND_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#include "tools/benchmark/latency.h"

#define OWN_CACHE_LINE __attribute__((aligned(64)))

struct worker {
    int id;
    int threads;
    struct latency *latency; /* NULL unless this round times each call */
};

struct workload {
    const char *name;
    void (*set_up)(int threads); /* this and `check` may be NULL */
    /* Runs until time is up, and returns how many operations it made. */
    uint64_t (*run)(struct worker self);
    /* Returns what is wrong with the structure afterwards, or NULL. */
    const char *(*check)(uint64_t operations);
};

/* The subject's workloads. The last has no name. */
extern const struct workload workloads[];

_Noreturn void give_up(const char *problem, const char *detail);

extern struct stop_flag {
    atomic_bool raised;
} OWN_CACHE_LINE stop;

static inline bool time_is_up(void)
{
    return atomic_load_explicit(&stop.raised, memory_order_relaxed);
}

/* Makes a call, and times it if the round asks for that. */
#define CALL(self, call)                                   \
    do {                                                   \
        if (__builtin_expect(!(self).latency, 1)) {        \
            call;                                          \
        } else {                                           \
            uint64_t began = now_ns();                     \
            call;                                          \
            latency_add((self).latency, now_ns() - began); \
        }                                                  \
    } while (0)

/* Steps of private work. They are not calibrated, so that every round does the same work. */
enum {
    LITTLE_WORK = 45,
    MUCH_WORK = 180,
};

static inline void private_work(int steps)
{
    uint64_t value = 1;

    for (int step = 0; step < steps; step++) {
        __asm__ volatile("" : "+r"(value));
        value = value * 6364136223846793005U + 1;
    }
}

static inline uint32_t random_below(uint64_t *state, uint32_t limit)
{
    *state = *state * 6364136223846793005U + 1;
    return (uint32_t)((*state >> 32) * limit >> 32);
}

#endif
