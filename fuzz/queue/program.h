/* A concurrent program over two queues. The fuzz target decodes one from its input, and the
 * exhaustive matrix enumerates them.
 *
 * A thread pushes the node that it popped last and has not pushed since, or else a new one. So
 * every program is valid, and nodes are reused, within a queue and across both, as soon as can be.
 */
#ifndef FUZZ_QUEUE_PROGRAM_H_
#define FUZZ_QUEUE_PROGRAM_H_

#include <stdint.h>

#include "fuzz/queue/sizes.h"

/* Stored inputs hold these values. */
enum operation {
    POP_1,
    PUSH_1,
    POP_2,
    PUSH_2,
    OPERATIONS
};

struct instruction {
    uint8_t thread; /* from 0 */
    uint8_t operation;
};

enum {
    NEVER = 0,
    AT_ANY_STEP = -1
};

struct program {
    uint8_t start_length[QUEUES];
    /* Thread 0 stops before its nth access to a link, until all the others have finished. */
    int freeze_at;
    unsigned length;
    struct instruction instructions[MAX_INSTRUCTIONS];
};

/* Runs the program under the scheduler, and checks its history and the state that it leaves. */
void run_program(const struct program *program);

#endif
