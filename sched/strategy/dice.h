/* Seeded random numbers (SplitMix64), and the random answers that sampling strategies share. */
#ifndef SCHED_STRATEGY_DICE_H
#define SCHED_STRATEGY_DICE_H

#include "sched/core/strategy.h"

struct dice {
    uint64_t seed, state;
    unsigned staleness; /* how many times in 16 an older store is chosen */
};

static inline uint64_t dice_bits(struct dice *dice)
{
    uint64_t bits = dice->state += 0x9e3779b97f4a7c15U;

    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31);
}

static inline uint32_t dice_below(struct dice *dice, uint32_t limit)
{
    return (uint32_t)((dice_bits(dice) >> 32) * limit >> 32);
}

static inline unsigned dice_thread(struct dice *dice, const struct thread_set *threads)
{
    return set_nth(threads, dice_below(dice, set_count(threads)));
}

/* Each seed and execution has its own stream. Both are scrambled, or near ones would overlap. */
static inline void dice_begin(struct dice *dice, uint64_t number)
{
    /* Most bugs need one stale read or none, and many of them only add retries. */
    static const unsigned staleness[] = {0, 1, 4, 10};

    dice->state = dice->seed;
    dice->state = dice_bits(dice) + number;
    dice->state = dice_bits(dice);
    dice->staleness = staleness[dice_below(dice, 4)];
}

static inline unsigned dice_answer(struct dice *dice, const struct question *question)
{
    if (!is_about_stores(question))
        return dice_below(dice, question->count);
    return dice_below(dice, 16) < dice->staleness ? 1 + dice_below(dice, question->count - 1) : 0;
}

#endif
