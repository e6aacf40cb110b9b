/* The sequential model: two arrays of node numbers. */
#ifndef FUZZ_QUEUE_MODEL_H_
#define FUZZ_QUEUE_MODEL_H_

#include <mt_sched.h>

#include "fuzz/queue/sizes.h"

/* A call as the history holds it. */
struct call {
    bool is_push;
    uint8_t queue;
    uint8_t node; /* pushed or popped; NO_NODE for a pop that said "empty" */

    /* For a push: how many calls had been made as the pop that took its node began, and ended. */
    uint8_t pop_began, pop_ended;
};

/* Places past the length are zero, since states are compared as bytes. */
struct model {
    uint8_t length[QUEUES];
    uint8_t last_pop_began[QUEUES]; /* the greatest pop_began of the pushes so far */
    uint8_t nodes[QUEUES][MAX_NODES];
};

mt_sched_model model_step;

#endif
