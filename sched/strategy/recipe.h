/* A fuzzer's input of version 2. Seeds draw a whole program and schedule, so the shortest input is
 * as lively as any; given answers and marks then overrule them, each in one place only.
 * Stored inputs depend on every detail here and in recipe.c. docs/fuzzing.md has the format. */
#ifndef SCHED_STRATEGY_RECIPE_H
#define SCHED_STRATEGY_RECIPE_H

#include "sched/core/strategy.h"

/* These two are as they lie in the input. Numbers of several bytes have the low one first. */
struct recipe_head {
    uint8_t data_seed[4];
    uint8_t boldness; /* how many kinds of choice in 256 shun the answer 0 */
    uint8_t habit;    /* how many tend to repeat their earlier answers */
    uint8_t schedule_seed[4];
    uint8_t tempo;
    uint8_t staleness; /* how many times in 256 an older store is chosen */
    uint8_t obstinacy; /* how many times a thread runs on though it asks to give way */
    uint8_t mark_count;
    uint8_t data_size[2];
};

/* Applies to one step of one thread, wherever the others have got to by then. */
struct mark {
    uint8_t thread;  /* its number, modulo 256 */
    uint8_t step[3]; /* how many it has taken since there has been a second thread */
    uint8_t kind, value;
};

enum mark_kind {
    MARK_PAUSE,  /* the value is its length, on a logarithmic scale; 0 for none */
    MARK_ANSWER, /* to the step's questions */
    MARK_RESEED, /* after it, the seed is one made from the kind and value, and the value is the
                    tempo */
    MARK_ROUSE,  /* the same, and the pauses that are under way are drawn again */
    MARK_KINDS
};

/* One step in 2 to the power of calm has a pause before it, of up to spread times PAUSE_UNIT. */
static inline uint8_t tempo_of(unsigned calm, unsigned spread)
{
    return (uint8_t)((spread - 1) << 4 | calm);
}

enum {
    MOST_CALM = 15,
    MOST_SPREAD = 16,
    PAUSE_UNIT = 12,
    LONG_PAUSE = (MOST_SPREAD + 1) * PAUSE_UNIT /* that outlasts many of any that are drawn */
};

struct recipe {
    struct recipe_head head;
    const struct mark *marks;
    const uint8_t *data;
    size_t mark_count, data_size;
};

/* Any bytes will do: a head that is cut short ends in zeros, and what follows the data is unused.
 */
struct recipe mt_sched_recipe_read(const uint8_t *bytes, size_t size);

static inline size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline void put_number(uint8_t *bytes, size_t size, uint64_t number)
{
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)(number >> 8 * i);
}

static inline uint32_t number_in(const uint8_t *bytes, size_t size)
{
    uint32_t number = 0;

    while (size--)
        number = number << 8 | bytes[size];
    return number;
}

enum {
    MOST_NOTED_BYTES = 512
};

/* The first answers to mt_sched_choose, given or drawn, as the data of a recipe would give them. */
struct choices {
    unsigned size;
    uint8_t bytes[MOST_NOTED_BYTES];
    uint8_t kinds[MOST_NOTED_BYTES]; /* equal for choices among equally many answers */
};

/* Follows a recipe, whose bytes must outlive the execution. */
struct strategy *mt_sched_recipe_strategy(void);
void mt_sched_recipe_load(struct strategy *strategy, const uint8_t *bytes, size_t size);

/* What a mutator needs to know of the execution so far. */
const struct choices *mt_sched_recipe_choices(const struct strategy *strategy);

/* For each mark, the last step of the execution that it applied to, or 0. */
const uint32_t *mt_sched_recipe_mark_uses(const struct strategy *strategy);

/* The step that was picked last, as a MARK_PAUSE that would change nothing. */
struct mark mt_sched_recipe_last_step(const struct strategy *strategy);

#endif
