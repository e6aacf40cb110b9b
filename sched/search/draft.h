/* A recipe that is being changed, and the ways to change one. */
#ifndef SCHED_SEARCH_DRAFT_H
#define SCHED_SEARCH_DRAFT_H

#include "sched/base/sanitizers.h"
#include "sched/search/feedback.h"
#include "sched/strategy/dice.h"

/* libFuzzer's own mutations. Engines that lack it never call a custom mutator either. */
OPTIONAL size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t room);

struct draft {
    struct recipe_head head;
    size_t mark_count, data_size;
    struct mark marks[UINT8_MAX];
    uint8_t data[4096];
};

/* How to draw: to suit the longest execution so far, and the room that a recipe has. */
struct chance {
    struct dice dice;
    uint32_t most_steps;
    size_t room;
};

void mt_sched_draft_read(struct draft *draft, const struct recipe *recipe);

/* Returns the size. What does not fit is cut off, which leaves a recipe all the same. */
size_t mt_sched_draft_write(const struct draft *draft, uint8_t *bytes, size_t room);

/* Draws a new schedule, and new answers for all choices that the data do not cover. */
void mt_sched_draft_redraw(struct draft *draft, struct chance *chance);

/* Makes a few changes, guided by the account of the draft's own execution. */
void mt_sched_draft_vary(struct draft *draft, const struct account *account, struct chance *chance);

/* Leaves out a mark, or some of the data. */
void mt_sched_draft_shorten(struct draft *draft, struct chance *chance);

#endif
