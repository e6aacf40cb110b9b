/* Making a fuzzer's next input. */
#ifndef SCHED_SEARCH_MUTATOR_H
#define SCHED_SEARCH_MUTATOR_H

#include "sched/search/feedback.h"
#include "sched/search/input.h"

/* Tells the mutator what an input of the latest version has just done. */
void mt_sched_mutator_learn(const struct input *input, const struct account *account);

/* For LLVMFuzzerCustomMutator. The result begins with the tag, unless that is NULL. */
size_t mt_sched_mutate(const char *tag, uint8_t *bytes, size_t size, size_t room, unsigned seed);

#endif
