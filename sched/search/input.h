/* What a fuzzer's input begins with: the target's tag, and then what tells its version. */
#ifndef SCHED_SEARCH_INPUT_H
#define SCHED_SEARCH_INPUT_H

#include "sched/base/span.h"
#include "sched/core/execution.h"

enum {
    LATEST_INPUT = 2
};

struct input {
    enum {
        INPUT_READABLE,
        INPUT_LACKS_TAG,
        INPUT_UNKNOWN /* its version or its rules are */
    } state;
    uint8_t version, rules_version;
    struct span body;
};

/* The tag may be NULL. */
struct input mt_sched_input_open(const char *tag, struct span bytes);

/* All that comes before the body of a new input: its size, and its bytes. */
size_t mt_sched_input_start(const char *tag);
void mt_sched_input_write_start(const char *tag, uint8_t *bytes);

/* Makes a strategy for inputs of a version, and gives it one, which must outlive the execution. */
struct strategy *mt_sched_input_strategy(unsigned version);
void mt_sched_input_load(struct strategy *strategy, const struct input *input);

#endif
