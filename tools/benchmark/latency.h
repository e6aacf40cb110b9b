/* A histogram of durations, with 16 buckets to each power of two. */
#ifndef TOOLS_BENCHMARK_LATENCY_H
#define TOOLS_BENCHMARK_LATENCY_H

#include <stdint.h>
#include <time.h>

enum {
    LATENCY_STEPS = 16,
    LATENCY_BUCKETS = 64 * LATENCY_STEPS,
    STALL_NS = 1000000,
};

struct latency {
    uint64_t worst;
    uint64_t stalled; /* the sum of those over STALL_NS */
    uint64_t counts[LATENCY_BUCKETS];
};

static inline uint64_t clock_ns(clockid_t clock)
{
    struct timespec time;

    clock_gettime(clock, &time);
    return (uint64_t)time.tv_sec * 1000000000 + (uint64_t)time.tv_nsec;
}

static inline uint64_t now_ns(void)
{
    return clock_ns(CLOCK_MONOTONIC);
}

static inline void latency_add(struct latency *latency, uint64_t ns)
{
    int shift = 59 - __builtin_clzll(ns | LATENCY_STEPS); /* keeps the top five bits */

    latency->counts[(uint64_t)shift * LATENCY_STEPS + (ns >> shift)]++;
    if (ns > STALL_NS)
        latency->stalled += ns;
    if (ns > latency->worst)
        latency->worst = ns;
}

static inline void latency_merge(struct latency *sum, const struct latency *part)
{
    for (int i = 0; i < LATENCY_BUCKETS; i++)
        sum->counts[i] += part->counts[i];
    sum->stalled += part->stalled;
    if (part->worst > sum->worst)
        sum->worst = part->worst;
}

/* The 99.9th percentile, rounded down to its bucket. */
static inline uint64_t latency_p999(const struct latency *latency)
{
    uint64_t total = 0, slower = 0;
    int bucket, shift;

    for (int i = 0; i < LATENCY_BUCKETS; i++)
        total += latency->counts[i];
    for (bucket = LATENCY_BUCKETS - 1; bucket > 0; bucket--) {
        slower += latency->counts[bucket];
        if (slower > total / 1000)
            break;
    }
    shift = bucket < LATENCY_STEPS ? 0 : bucket / LATENCY_STEPS - 1;
    return (uint64_t)(bucket - shift * LATENCY_STEPS) << shift;
}

#endif
