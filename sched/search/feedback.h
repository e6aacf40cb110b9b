/* What a fuzzer learns of an execution. Most schedules of a program take the same branches, so what
 * its threads do to each other counts as coverage too. A feature is one such event, or a branch. */
#ifndef SCHED_SEARCH_FEEDBACK_H
#define SCHED_SEARCH_FEEDBACK_H

#include "sched/strategy/recipe.h"

enum {
    MOST_MOMENTS = 192,
    MOST_MARKS = 64 /* that a mutation leaves */
};

/* A point at which a mutation could change what happens. */
struct moment {
    struct mark mark; /* a MARK_PAUSE or MARK_ANSWER that says what did happen */
    uint16_t feature; /* the rarest there */
};

/* What the execution of a recipe did. */
struct account {
    struct choices choices;
    uint32_t mark_uses[MOST_MARKS];
    uint32_t steps;
    uint16_t rarest_branch;
    unsigned moment_count;
    struct moment moments[MOST_MOMENTS]; /* of a long execution, a sample */
};

/* Has the strategy for inputs of that version report. Without interleavings, branches are
 * the only features. */
void mt_sched_feedback_attach(struct strategy *strategy, unsigned version, bool with_interleavings);

/* To be called once after each execution of a recipe. */
const struct account *mt_sched_feedback_account(void);

/* How many executions have had the feature; for a minor one, a multiple of that. */
uint32_t mt_sched_feature_frequency(unsigned feature);

/* All the counters that libFuzzer reads, for a worker to hand back. */
size_t mt_sched_coverage_size(void);
void mt_sched_coverage_save(uint8_t *copy);
void mt_sched_coverage_restore(const uint8_t *copy);

#endif
