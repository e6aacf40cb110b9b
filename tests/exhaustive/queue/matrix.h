/* Enumerates the queue's programs, at every starting length. */
#ifndef TESTS_EXHAUSTIVE_QUEUE_MATRIX_H_
#define TESTS_EXHAUSTIVE_QUEUE_MATRIX_H_

#include "fuzz/queue/program.h"

struct matrix {
    /* Each thread makes every sequence of from one to this many calls. 0 means no thread. */
    unsigned calls[MAX_THREADS];
    unsigned queues;
    unsigned longest[QUEUES]; /* each queue's length at the start, from 0 */
    int freeze_at;
};

/* Chooses one of the matrix's programs, and runs it. */
void run_matrix(const struct matrix *matrix);

#endif
