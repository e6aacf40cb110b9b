/* The limits of a program, which its model shares. */
#ifndef FUZZ_QUEUE_SIZES_H_
#define FUZZ_QUEUE_SIZES_H_

enum {
    QUEUES = 2,
    MAX_THREADS = 4,
    MAX_INSTRUCTIONS = 16,
    MAX_START_LENGTH = 3,
    MAX_NODES = QUEUES * MAX_START_LENGTH + MAX_INSTRUCTIONS + 1, /* the last is for the probe */
    NO_NODE = 0xff
};

#endif
